"""The options of a scan: each one's default, check, docstring and flag.

A field added to ``Options`` reaches the public functions, the igraph adapter, the experiments,
the command and the saved format. ``--help`` reads this file, so it imports nothing heavy.
"""

import math
import os
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any

from .._covariance.registry import METHODS
from .._runtime.checks import as_float, as_list, checked_count
from .keywords import F, Keyword, refuse_unknown, with_keywords


def _option(default: Any, *, format_version: int, **description: Any) -> Any:
    """A field of :class:`Options`. ``description`` has the other fields of a :class:`Keyword`.

    ``format_version`` is the first version of the saved format that has the option. A new option
    takes the next unused number. A file of an earlier version loads with the option's
    ``default``, which must therefore be what scans did before there was such an option.
    """
    metadata = {"keyword": Keyword(default, **description), "format_version": format_version}
    return field(default=default, metadata=metadata)


def _keyword(default: Any, **description: Any) -> Any:
    """A field for a keyword that is not saved among the options."""
    return field(default=default, metadata={"keyword": Keyword(default, **description)})


def _describe_methods() -> str:
    """The docstring of the option ``method``: a sentence for each method, and then ``"auto"``."""
    sentences = [f'``"{name}"`` {entry.doc}' for name, entry in METHODS.items()]
    sentences.append(
        '``"auto"`` is exact for walks of up to 3,000 nodes. Above that it is sampled, or linear '
        "if `stationary_time` is changed or a time is too long to sample. The default scan of a "
        "sparse network is sampled from 1,000 nodes on, unless `times`, `tries` or `optimizer` is "
        "given. Its qualities are still exact."
    )
    return textwrap.fill(" ".join(sentences), width=88)


def _check_above_one(name: str, value: Any) -> float:
    """``value`` as a float, or a ValueError unless it is finite and above 1."""
    number = as_float(value, math.nan)
    if not 1 < number < math.inf:
        raise ValueError(f"{name} must be a finite number above 1, not {value!r}.")
    return number


@dataclass(frozen=True)
class Options:
    """Everything that decides a result, besides the network, the times and the seed."""

    method: str = _option(
        "auto",
        format_version=1,
        choices=("auto", *METHODS),
        doc=_describe_methods(),
        help="how the covariance is computed: exact holds N x N arrays, the others stay sparse, "
        "and auto goes by size",
    )
    stationary_time: float = _option(
        10.0,
        format_version=1,
        type_name="float",
        check=_check_above_one,
        doc="The time at which the linear method reaches the limit.",
        help="when the linear method reaches its limit",
        parse=float,
        metavar="T",
    )
    initial: str = _option(
        "uniform",
        format_version=1,
        choices=("uniform", "stationary"),
        doc="""Where walkers start. Under ``"stationary"``, nodes that walkers leave for good count
        as pruned.""",
        help="where walkers start",
    )
    dangling: str = _option(
        "prune",
        format_version=1,
        choices=("prune", "stay"),
        doc="""Nodes with no way out are removed from a walk, again and again, or keep their
        walkers. Acyclic graphs need ``"stay"``: pruning removes all of them.""",
        help="prune the nodes without outgoing edges, or let walkers stay there, as acyclic "
        "graphs need",
    )
    landing: str = _option(
        "strength",
        format_version=3,
        choices=("strength", "learned"),
        doc="""Where lost links go. ``"strength"`` is the teleportation of Pedreschi et al.
        ``"learned"`` imputes them by link prediction, and scans that network.""",
        help="where missing edges lead: to any node by its in-strength, as in the paper, or "
        "where link prediction puts them",
    )
    refine: str | None = _option(
        None,
        format_version=1,
        choices=(None, "pruned", "all"),
        doc="""Afterwards, move the nodes that a walk pruned, or all nodes, to their most probable
        community under a degree-corrected stochastic block model. Each walk's own partition is
        not changed.""",
        help="afterwards, move the pruned nodes, or all, to the community that best explains "
        "their edges",
        none_means="none",
    )
    select: str = _option(
        "nvi",
        format_version=1,
        choices=("nvi", "mdl"),
        doc="""How the best time is chosen: where the partition changes least, trivial times apart,
        or where it gives the shortest description of the network as a block model.""",
        help="the best time is where the partition changes least, or has the shortest "
        "description length",
    )
    optimizer: str = _option(
        "auto",
        format_version=1,
        choices=("auto", "leidenalg"),
        doc="""``"auto"`` is a compiled search, with leidenalg on the groups that it finds.
        ``"leidenalg"`` is leidenalg alone on the whole covariance graph, and far slower.""",
        help="leidenalg alone is far slower",
    )
    tries: int | None = _option(
        None,
        format_version=1,
        type_name="int",
        check=checked_count,
        doc="""Runs of the optimiser for each walk and time. By default they go on while they raise
        the quality, up to a limit that falls with the size of the network.""",
        help="restarts of the optimiser at each Markov time",
        parse=int,
        metavar="N",
        none_means="until they stop helping",
    )

    @classmethod
    def from_keywords(cls, keywords: dict[str, Any]) -> "Options":
        """Options from keyword arguments, with a plain error for one that is unknown."""
        refuse_unknown(keywords, dict.fromkeys(OPTIONS), "The method's options")
        return cls(**keywords)

    def __post_init__(self) -> None:
        for name in OPTIONS:
            value = KEYWORDS[name].validate(name, getattr(self, name))
            object.__setattr__(self, name, value)  # the dataclass is frozen


@dataclass(frozen=True)
class _RunKeywords:
    """The other keywords of a scan. Each is checked by the stage that takes it."""

    seed: Any = _keyword(  # noqa: RUF009
        None,
        type_name="int, random.Random, numpy.random.Generator or RandomState",
        doc="""The same seed gives the same result, whatever `n_jobs` and the joblib backend. By
        default it is drawn from Python's ``random``, as in networkx.""",
        help="the random seed, which repeats a result",
        parse=int,
        metavar="N",
        none_means="drawn, and printed",
    )
    n_jobs: int | None = _keyword(
        None,
        type_name="int",
        doc="Parallel workers. By default joblib's active configuration, or else every core.",
        help="parallel workers",
        parse=int,
        metavar="N",
        none_means="every core",
    )
    progress: bool | None = _keyword(
        None,
        type_name="bool",
        doc="Whether to show a bar. By default only for long work in a terminal or a notebook.",
        help="show a bar on standard error, as by default, or none",
        parse=bool,
    )
    checkpoint: str | os.PathLike[str] | None = _keyword(  # noqa: RUF009
        None,
        type_name="str or path-like",
        doc="""A file that keeps the work as it is finished. The same call then resumes a scan that
        was killed, and gives the result it would have given. Without `seed`, the file's is
        used.""",
        help="keep finished work here, and resume from it",
        metavar="FILE",
    )


_FIELDS = {each.name: each for each in (*fields(Options), *fields(_RunKeywords))}
KEYWORDS: dict[str, Keyword] = {name: each.metadata["keyword"] for name, each in _FIELDS.items()}
OPTIONS = tuple(each.name for each in fields(Options))
OPTION_FORMAT_VERSIONS = {each.name: each.metadata["format_version"] for each in fields(Options)}
# The options that decide a covariance, which are those that ``covariance()`` takes.
WALK_OPTIONS = ("method", "stationary_time", "initial", "dangling")
# The options that mean the same for events in time as for a static network.
EVENT_OPTIONS = tuple(name for name in OPTIONS if name not in (*WALK_OPTIONS, "landing"))
CHOICES = {name: keyword.choices for name, keyword in KEYWORDS.items() if keyword.choices}


def accepts_keywords(*names: str) -> Callable[[F], F]:
    """Make a function's ``**options`` the keywords ``names``, but for those that it has itself.

    They join its signature, and take the place of a line ``{options}`` in its docstring. Only
    those that the caller gives are passed on.
    """
    return with_keywords({name: (KEYWORDS[name], _FIELDS[name].type) for name in names})


def checked_times(times: Any) -> tuple[float, ...]:
    """A number or an iterable of them, as ascending floats, once each."""
    given = as_list(times)
    if not given:
        raise ValueError("times is empty: give at least one positive, finite number, or None.")
    for t in given:
        if not 0 < as_float(t, math.nan) < math.inf:
            raise ValueError(f"A Markov time must be a positive, finite number, not {t!r}.")
    return tuple(sorted({float(t) for t in given}))


def default_times(method: str, stationary_time: float) -> tuple[float, ...]:
    """The times 2^(k/2) from 1/32 to 32, or to ``stationary_time`` if ``method`` stops there."""
    times = []
    for k in range(-10, 11):
        # Each time is exactly twice the last but one, so the exact method can reuse its squarings.
        mantissa = 1.0 if k % 2 == 0 else math.sqrt(2)
        times.append(math.ldexp(mantissa, k // 2))
    if METHODS[method].uses_stationary_time:
        return tuple(t for t in times if t <= stationary_time)
    return tuple(times)
