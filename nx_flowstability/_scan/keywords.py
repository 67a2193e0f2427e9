"""Keywords that several public functions and the command share, each described once."""

import inspect
import re
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar, cast

from .._runtime.checks import check_choice

F = TypeVar("F", bound=Callable[..., Any])

_MARK = re.compile(r"^( *)\{options\}$", re.MULTILINE)


@dataclass(frozen=True)
class Keyword:
    """``doc`` is for docstrings and ``help`` for ``--help``. Both are told the default."""

    default: Any
    doc: str
    help: str
    choices: tuple[str | None, ...] = ()
    kind: str = ""  # the type in a docstring, if there are no choices
    check: Callable[[str, Any], Any] = lambda name, value: value
    parse: Callable[[str], Any] = str  # the flag's value
    metavar: str | None = None
    unset: str = ""  # what None means, in --help

    def checked(self, name: str, value: Any) -> Any:
        """``value`` in its plain form, or a ValueError that says what is allowed."""
        if self.choices:
            check_choice(name, value, self.choices)
        return None if value is None and self.default is None else self.check(name, value)

    @property
    def shown_default(self) -> str:
        """The default as it would be typed in a shell, or what it means if it is None."""
        return self.unset if self.default is None else _literal(self.default).strip('"')

    def entry(self, name: str) -> str:
        """Its lines under a docstring's "Parameters"."""
        kind = self.kind or f"{{{', '.join(map(_literal, self.choices))}}}"
        default = "optional" if self.default is None else f"default {_literal(self.default)}"
        return f"{name} : {kind}, {default}\n{textwrap.indent(inspect.cleandoc(self.doc), '    ')}"


def with_keywords(keywords: Mapping[str, tuple[Keyword, Any]]) -> Callable[[F], F]:
    """Make a function's ``**options`` these keywords, each with its annotation, and no others."""

    def decorate(function: F) -> F:
        own = inspect.signature(function)
        *parameters, _ = own.parameters.values()
        taken = {name: pair for name, pair in keywords.items() if name not in own.parameters}
        parameters += [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=k.default, annotation=a)
            for name, (k, a) in taken.items()
        ]
        signature = own.replace(parameters=parameters)

        @wraps(function)
        def call(*args: Any, **given: Any) -> Any:
            refuse_unknown(given, signature.parameters, f"The arguments of {function.__name__}")
            return function(*args, **given)

        entries = "\n".join(keyword.entry(name) for name, (keyword, _) in taken.items())
        call.__doc__ = _MARK.sub(lambda mark: textwrap.indent(entries, mark[1]), call.__doc__ or "")
        call.__signature__ = signature  # type: ignore[attr-defined]
        return cast(F, call)

    return decorate


def refuse_unknown(given: Mapping[str, Any], known: Mapping[str, Any], whose: str) -> None:
    """Raise a TypeError that lists the ``known`` keywords, if another is given."""
    for name in given:
        if name not in known:
            raise TypeError(
                f"Unexpected keyword argument {name!r}. {whose} are: {', '.join(known)}."
            )


def _literal(value: Any) -> str:
    if isinstance(value, str):
        return f'"{value}"'
    return f"{value:g}" if isinstance(value, float) else repr(value)
