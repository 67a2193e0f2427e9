"""Single walkers that follow events, and where they are at a few moments."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .._runtime import cancellation
from .._runtime.arrays import Floats, Index, Ints, sum_by
from .._runtime.compiled import kernel
from .temporal_walk import TemporalWalk
from .timetable import Timetable, last_up_to, served_by, way_taken

_BATCH = 2**20  # walkers times t, between two looks at Ctrl-C
Stops = tuple[Ints, Floats]  # intervals at whose ends walkers count, and their shares of the span


def stops_in_strata(walk: TemporalWalk, offsets: Floats) -> Stops:
    """One in each stratum of the span, at an offset from 0 to 1.

    Early strata are shorter, since walkers forget most at first.
    """
    edges = np.linspace(0, 1, offsets.size + 1) ** 2
    found = np.searchsorted(walk.clock[1:-1], edges[:-1] + offsets * np.diff(edges), "right")
    intervals, stratum = np.unique(found, return_inverse=True)
    return intervals, sum_by(stratum, np.diff(edges))


def shares_at(
    table: Timetable, t: float, stops: Stops, each: int, rng: np.random.Generator
) -> sparse.csr_array:
    """An unbiased sample of ``T_1⋯T_k`` at each stop, times its weight, side by side.

    Walkers that would never jump are not sent: their share is known.
    """
    times, weights = table.clock[stops[0]], stops[1]
    n, count = table.stints.size - 1, times.size
    leaving = -np.expm1(-t * np.diff(table.served[table.stints]))
    places = np.empty((n, count, each + 1), dtype=np.int32)
    places[:, :, each] = np.arange(n)[:, None]
    height = 1 + int(_BATCH / (each * max(t, 1)))
    for first in range(0, n, height):
        cancellation.check()
        _follow(table, t, times, leaving, first, places[first : first + height], rng)
    places += n * np.arange(count, dtype=np.int32)[:, None]
    masses = np.c_[np.repeat(leaving[:, None] / each, each, axis=1), 1 - leaving]
    values = masses[:, None, :] * weights[:, None]
    starts = np.arange(n + 1) * count * (each + 1)
    shares = sparse.csr_array((values.ravel(), places.ravel(), starts), shape=(n, n * count))
    shares = shares.tocsc()  # which sorts, and sooner than sum_duplicates would
    shares.sum_duplicates()
    return shares.tocsr()


@kernel
def _follow(
    table: Timetable,
    t: float,
    times: Floats,
    leaving: Floats,
    first: Index,
    places: NDArray[np.int32],
    rng: np.random.Generator,
) -> None:
    """Fill in where the walkers of the nodes from ``first`` on are at the ``times``.

    A node's walkers take their first waits from equal strata of those that end in a jump.
    """
    each = places.shape[2] - 1
    for row in range(len(places)):
        for walker in range(each):
            node, now, seen = first + row, 0.0, 0
            draw = leaving[node] * (walker + rng.random()) / each
            while seen < times.size:
                stint, served = served_by(table, node, now)
                served -= np.log1p(-draw) / t
                after, now = table.stints[node + 1], np.inf
                if served < table.served[after]:
                    stint = last_up_to(table.served, stint, after, served)
                    now = table.begins[stint] + (served - table.served[stint])
                while seen < times.size and times[seen] <= now:
                    places[row, seen, walker] = node
                    seen += 1
                if seen < times.size:
                    node, draw = way_taken(table, stint, rng.random()), rng.random()
