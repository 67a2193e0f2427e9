"""The options of a scan: each one's default, check, docstring and flag.

A field added to ``Options`` reaches the public functions, the igraph adapter, the experiments
and the command. ``--help`` reads this file, so it imports nothing heavy.
"""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any

from .._runtime.checks import as_float, as_list, checked_count
from .keywords import F, Keyword, refuse_unknown, with_keywords


def _option(default: Any, **about: Any) -> Any:
    return field(default=default, metadata={"keyword": Keyword(default, **about)})


def _above_one(name: str, value: Any) -> float:
    number = as_float(value, math.nan)
    if not 1 < number < math.inf:
        raise ValueError(f"{name} must be a finite number above 1, not {value!r}.")
    return number


@dataclass(frozen=True)
class Options:
    """Everything that decides a result, besides the network, the times and the seed."""

    method: str = _option(
        "auto",
        choices=("auto", "exact", "sampled", "linear", "first_order"),
        doc="""``"exact"`` holds N × N arrays, and the others do not. ``"sampled"`` estimates the
        exact :math:`T` from walkers, ``"linear"`` interpolates it between :math:`I`,
        :math:`M` and its limit, and ``"first_order"`` expands :math:`S` in :math:`t`.
        ``"auto"`` is exact for walks of up to 3,000 nodes. Above that it is sampled, or
        linear if `stationary_time` is changed or a time is too long to sample. The default
        scan of a sparse network is sampled from 1,000 nodes on, unless `times`, `tries` or
        `optimizer` is given. Its qualities are still exact.""",
        help="exact holds N x N arrays, the others stay sparse; auto goes by size",
    )
    stationary_time: float = _option(
        10.0,
        kind="float",
        check=_above_one,
        doc="The time at which the linear method reaches the limit.",
        help="when the linear method reaches its limit",
        parse=float,
        metavar="T",
    )
    initial: str = _option(
        "uniform",
        choices=("uniform", "stationary"),
        doc="""Where walkers start. Under ``"stationary"``, nodes that walkers leave for good count
        as pruned.""",
        help="where walkers start",
    )
    dangling: str = _option(
        "prune",
        choices=("prune", "stay"),
        doc="""Nodes with no way out are removed from a walk, again and again, or keep their
        walkers. Acyclic graphs need ``"stay"``: pruning removes all of them.""",
        help="remove nodes with no way out, or keep their walkers, as acyclic graphs need",
    )
    landing: str = _option(
        "strength",
        choices=("strength", "learned"),
        doc="""Where lost links go. ``"strength"`` is the paper's teleporting. ``"learned"`` puts
        them back where :func:`missing_links` expects them, and scans that network.""",
        help="lost links go to nodes by their strength, or where the seen links suggest",
    )
    refine: str | None = _option(
        None,
        choices=(None, "pruned", "all"),
        doc="""Not in the paper: afterwards, move the nodes that a walk pruned, or all nodes, to the
        community that best explains their edges. Each walk's own partition is not changed.""",
        help="afterwards, move the pruned nodes, or all, to the community that best explains "
        "their edges",
        unset="none",
    )
    select: str = _option(
        "nvi",
        choices=("nvi", "mdl"),
        doc="""How the best time is chosen: where the partition changes least, as in the paper, or
        where it gives the shortest description of the network as a block model.""",
        help="choose the time where the partition changes least, or where it describes the "
        "network best",
    )
    optimizer: str = _option(
        "auto",
        choices=("auto", "leidenalg"),
        doc="""``"auto"`` is a compiled search, with leidenalg on the groups that it finds.
        ``"leidenalg"`` is leidenalg alone on the whole covariance graph, and far slower.""",
        help="leidenalg alone is far slower",
    )
    tries: int | None = _option(
        None,
        kind="int",
        check=checked_count,
        doc="Restarts for each walk and time. By default, as many as keep raising the quality.",
        help="restarts at each time",
        parse=int,
        metavar="N",
        unset="while they pay",
    )

    @classmethod
    def from_keywords(cls, keywords: dict[str, Any]) -> "Options":
        """Options from keyword arguments, with a plain error for one that is unknown."""
        refuse_unknown(keywords, dict.fromkeys(OPTIONS), "The method's options")
        return cls(**keywords)

    def __post_init__(self) -> None:
        for name in OPTIONS:
            object.__setattr__(self, name, KEYWORDS[name].checked(name, getattr(self, name)))


@dataclass(frozen=True)
class _Running:
    """The other keywords of a scan. Each is checked by the stage that takes it."""

    seed: Any = _option(  # noqa: RUF009
        None,
        kind="int, random.Random, numpy.random.Generator or RandomState",
        doc="""The same seed gives the same result, whatever `n_jobs` and the joblib backend. By
        default it is drawn from Python's ``random``, as in networkx.""",
        help="repeats a result",
        parse=int,
        metavar="N",
        unset="drawn, and printed",
    )
    n_jobs: int | None = _option(
        None,
        kind="int",
        doc="Parallel workers. By default joblib's active configuration, or else every core.",
        help="parallel workers",
        parse=int,
        metavar="N",
        unset="every core",
    )
    progress: bool | None = _option(
        None,
        kind="bool",
        doc="Whether to show a bar. By default only for long work in a terminal or a notebook.",
        help="show a bar on standard error, as by default, or none",
        parse=bool,
    )
    checkpoint: str | os.PathLike[str] | None = _option(  # noqa: RUF009
        None,
        kind="str or path-like",
        doc="""A file that keeps the work as it is finished. The same call then resumes a scan that
        was killed, and gives the result it would have given. Without `seed`, the file's is
        used.""",
        help="keep finished work here, and resume from it",
        metavar="FILE",
    )


_FIELDS = {each.name: each for each in (*fields(Options), *fields(_Running))}
KEYWORDS: dict[str, Keyword] = {name: each.metadata["keyword"] for name, each in _FIELDS.items()}
OPTIONS = tuple(each.name for each in fields(Options))
WALK_OPTIONS = "method", "stationary_time", "initial", "dangling"  # these decide a covariance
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
    """2^(k/2) from 1/32 to 32. The linear method stops changing at ``stationary_time``."""
    times = (math.ldexp(math.sqrt(2) if k % 2 else 1.0, k // 2) for k in range(-10, 11))
    return tuple(t for t in times if method != "linear" or t <= stationary_time)
