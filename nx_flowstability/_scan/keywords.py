"""Keywords that several public functions and the command share, each described once.

This file has the machinery that puts a :class:`Keyword` into signatures and docstrings, and
``options.py`` has the keywords themselves.
"""

import inspect
import re
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar, cast

from .._runtime.checks import check_choice

F = TypeVar("F", bound=Callable[..., Any])

# The line of a docstring that the keywords' entries replace. The group is its indentation.
_PLACEHOLDER = re.compile(r"^( *)\{options\}$", re.MULTILINE)


@dataclass(frozen=True)
class Keyword:
    """One keyword argument, and the command's flag for it.

    Attributes
    ----------
    default
    doc, help : str
        Its descriptions in docstrings and in ``--help``. The default is added to both.
    choices : tuple
        The values allowed, if they can be listed.
    type_name : str
        Its type in docstrings, if it has no choices.
    check : callable
        Takes the keyword's name and a value. It returns the value as a built-in type, or raises
        a ValueError.
    parse : callable
        Converts the text of the flag's value. ``bool`` makes the flag a switch.
    metavar : str or None
        What stands for the value in ``--help``.
    none_means : str
        What ``--help`` shows in place of a default of None.
    """

    default: Any
    doc: str
    help: str
    choices: tuple[str | None, ...] = ()
    type_name: str = ""
    check: Callable[[str, Any], Any] = lambda name, value: value
    parse: Callable[[str], Any] = str
    metavar: str | None = None
    none_means: str = ""

    def validate(self, name: str, value: Any) -> Any:
        """``value`` in its plain form, or a ValueError that says what is allowed."""
        if self.choices:
            check_choice(name, value, self.choices)
        if value is None and self.default is None:
            return None
        return self.check(name, value)

    @property
    def shown_default(self) -> str:
        """The default as it would be typed in a shell, or what it means if it is None."""
        if self.default is None:
            return self.none_means
        return _as_literal(self.default).strip('"')

    def docstring_entry(self, name: str) -> str:
        """Its lines under a docstring's "Parameters", in numpydoc's form."""
        choices = ", ".join(_as_literal(choice) for choice in self.choices)
        type_name = self.type_name or "{" + choices + "}"
        default = "optional" if self.default is None else f"default {_as_literal(self.default)}"
        description = textwrap.indent(inspect.cleandoc(self.doc), "    ")
        return f"{name} : {type_name}, {default}\n{description}"


def with_keywords(keywords: Mapping[str, tuple[Keyword, Any]]) -> Callable[[F], F]:
    """A decorator that makes a function's ``**options`` these keywords, and refuses any other.

    ``keywords`` maps each name to its :class:`Keyword` and its type annotation. One that the
    function already has as a parameter is skipped.
    """

    def decorate(function: F) -> F:
        # In the signature, the keywords take the place of the last parameter, **options.
        original = inspect.signature(function)
        parameters = list(original.parameters.values())[:-1]
        entries = []
        for name, (keyword, annotation) in keywords.items():
            if name in original.parameters:
                continue
            parameter = inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=keyword.default, annotation=annotation
            )
            parameters.append(parameter)
            entries.append(keyword.docstring_entry(name))
        signature = original.replace(parameters=parameters)

        @wraps(function)
        def wrapper(*args: Any, **given: Any) -> Any:
            refuse_unknown(given, signature.parameters, f"The arguments of {function.__name__}")
            return function(*args, **given)

        def indent_entries(placeholder: re.Match[str]) -> str:
            return textwrap.indent("\n".join(entries), placeholder[1])

        wrapper.__doc__ = _PLACEHOLDER.sub(indent_entries, function.__doc__ or "")
        wrapper.__signature__ = signature  # type: ignore[attr-defined]
        return cast(F, wrapper)

    return decorate


def refuse_unknown(given: Mapping[str, Any], known: Mapping[str, Any], subject: str) -> None:
    """Raise a TypeError if a ``given`` keyword is not ``known``.

    The message lists the known ones after ``subject``, such as "The arguments".
    """
    for name in given:
        if name not in known:
            raise TypeError(
                f"Unexpected keyword argument {name!r}. {subject} are: {', '.join(known)}."
            )


def _as_literal(value: Any) -> str:
    """``value`` as a docstring shows it: a string in double quotes, and 10.0 as 10."""
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, float):
        return f"{value:g}"
    return repr(value)
