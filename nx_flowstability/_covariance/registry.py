"""The one list of the methods that compute a static network's covariance.

The choices and the docstring of the option ``method``, the command's ``--method``, a scan's
memory estimate and the saved format all read ``METHODS``. A new method is an entry there, and a
module with the two functions of :class:`MethodModule`.

``flowstability --help`` imports this file, so it imports nothing heavy, and a method's module
is only imported when the method is used.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Protocol, cast

if TYPE_CHECKING:
    from numpy.random import Generator

    from .._walks.walk import Walk
    from .base import CovarianceMethod

# The largest walk for which "auto" is exact. The exact method's memory grows as n² and its time
# as up to n³. At this size one of its arrays takes 72 MB.
MAX_EXACT_NODES = 3000

SPARSE_METHOD_ADVICE = 'To hold no N × N array, use method="sampled" or method="linear"'


@dataclass(frozen=True)
class MethodEntry:
    """What can be known of a method without importing it.

    Attributes
    ----------
    module : str
        The module that implements it. A name with a leading dot is in this folder.
    doc : str
        What follows the method's name in the docstring of the option ``method``.
    format_version : int
        The first version of the saved format that has the method. A new method takes the next
        unused number, so that earlier releases say that its results need an upgrade.
    is_random : bool
        Whether it draws random numbers. ``covariance()`` takes no seed, and does not offer it.
    uses_stationary_time : bool
        Whether ``S(t)`` is constant from the option ``stationary_time`` on, so that the default
        times end there.
    """

    module: str
    doc: str
    format_version: int
    is_random: bool = False
    uses_stationary_time: bool = False

    def load(self) -> "MethodModule":
        """Import the method's module."""
        return cast(MethodModule, import_module(self.module, __package__))


METHODS = {
    "exact": MethodEntry(
        module=".exact",
        doc="computes the matrix exponential :math:`T`, and holds N × N arrays.",
        format_version=1,
    ),
    "sampled": MethodEntry(
        module=".sampled",
        doc="estimates the exact :math:`T` from walkers, and stays sparse.",
        format_version=2,
        is_random=True,
    ),
    "linear": MethodEntry(
        module=".linear",
        doc="interpolates :math:`T` between :math:`I`, :math:`M` and its limit, and stays sparse.",
        format_version=1,
        uses_stationary_time=True,
    ),
    "first_order": MethodEntry(
        module=".first_order",
        doc="expands :math:`S` in :math:`t`, and stays sparse.",
        format_version=1,
    ),
}


@dataclass(frozen=True)
class MethodSettings:
    """What a method is told when it is prepared.

    Attributes
    ----------
    last_time : float
        The longest Markov time that it will be asked for.
    stationary_time : float
        The option of that name.
    full_accuracy : bool
        Whether ``at(t)`` goes to the user, and so must be accurate in every entry whatever that
        costs. Otherwise it goes to a search, for which an approximation may do.
    rng : numpy.random.Generator or None
        The only source of random numbers. A method that ``is_random`` always gets one.
    """

    last_time: float
    stationary_time: float
    full_accuracy: bool
    rng: "Generator | None"


@dataclass(frozen=True)
class MemoryEstimate:
    """About how many bytes a scan needs.

    Attributes
    ----------
    shared_bytes : float
        What is held for the whole scan.
    task_bytes : float
        What each running task adds. A task is the search of one walk at one time.
    advice : str
        What the user can do if that does not fit, as a sentence without its full stop.
    """

    shared_bytes: float
    task_bytes: float
    advice: str


class MethodModule(Protocol):
    """The two functions that a method's module defines."""

    def prepare(self, walk: "Walk", settings: MethodSettings) -> "CovarianceMethod":
        """Do the work that all times of one walk share. The walk has at least one node."""

    def estimate_memory(self, walks: Sequence["Walk"], n_times: int) -> MemoryEstimate:
        """The memory for the covariances of the forward and backward walks, and their search."""


def resolve_method(method: str, n_nodes: int, if_large: str = "linear") -> str:
    """The name of a method, with ``"auto"`` replaced: by ``"exact"``, or else by ``if_large``."""
    if method != "auto":
        return method
    return "exact" if n_nodes <= MAX_EXACT_NODES else if_large


def deterministic_methods() -> tuple[str, ...]:
    """The names of the methods whose covariance is fixed by the walk alone."""
    return tuple(name for name, entry in METHODS.items() if not entry.is_random)


def prepare_method(
    method: str,
    last_time: float,
    stationary_time: float,
    walk: "Walk",
    full_accuracy: bool = False,
    rng: "Generator | None" = None,
) -> "CovarianceMethod":
    """Prepare the method of this name for ``walk``.

    The other arguments become its :class:`MethodSettings`.
    """
    entry = METHODS[method]
    if entry.is_random and rng is None:
        raise ValueError(f"method={method!r} has no covariance that is fixed by the walk alone.")
    settings = MethodSettings(last_time, stationary_time, full_accuracy, rng)
    return entry.load().prepare(walk, settings)
