"""Lost events land on their sender's own partners."""

from dataclasses import replace

import numpy as np

from .._network.events import UNKNOWN, Events, Present
from .._runtime.arrays import Floats, Ints

_NEAREST = 10  # events of the sender, half of them earlier, that offer a lost one its partner
_MOST = 10  # times the events seen, that splitting the rows of a table may add


def impute_events(events: Events, rng: np.random.Generator) -> Events:
    """The same events with the lost ones among them, and none left to land."""
    seen, lost = events.seen, events.lost
    if (lost.targets == UNKNOWN).any():
        lost = _one_by_one(lost, seen, np.r_[0.0, np.cumsum(events.lengths)], rng)
        lost = lost._replace(targets=_partners(lost, events, rng))
    if not events.directed:  # both ends of a lost contact count it in their errors
        lost = lost._replace(weights=lost.weights / 2)
        lost = lost.joined(lost.reversed())
    return replace(events, seen=seen.joined(lost).in_order(), lost=lost.taken(lost.first < 0))


def _one_by_one(lost: Present, seen: Present, clock: Floats, rng: np.random.Generator) -> Present:
    """Rows as events of the usual weight.

    A row that outlasts all events is an outage. Its events take their times from those of
    anybody's that began within it.
    """
    low, high = np.searchsorted(seen.first, [lost.first, lost.after])
    longest = (clock[seen.after] - clock[seen.first]).max()
    is_outage = (clock[lost.after] - clock[lost.first] > 1.001 * longest) & (high > low)
    most = np.where(is_outage, high - low, _NEAREST)
    counts = np.clip(np.rint(lost.weights / np.median(seen.weights) + 1e-9), 1, most)
    counts = np.ceil(counts * min(1, _MOST * seen.first.size / counts.sum())).astype(np.int64)
    rows = np.repeat(np.arange(counts.size), counts)
    lost, moved = lost._replace(weights=lost.weights / counts).taken(rows), is_outage[rows]
    like = rng.integers(low[rows[moved]], high[rows[moved]])
    lost.first[moved] = seen.first[like]
    lost.after[moved] = np.minimum(seen.after[like], lost.after[moved])
    return lost


def _partners(lost: Present, events: Events, rng: np.random.Generator) -> Ints:
    """For each lost event, the other end of one of its sender's events nearest in time.

    The more were lost in a row, the more are near: a long gap's ends say little of its middle.
    Those that it received count too, since they are still seen while its own recorder is off.
    But they count less if their source sends more than it receives.
    """
    own, n, stride = events.seen, len(events.nodes), events.lengths.size
    if events.directed:
        sent, received = (np.bincount(ends, minlength=n) for ends in (own.sources, own.targets))
        is_partner = rng.random(own.first.size) * sent[own.sources] < received[own.sources]
        own = own.joined(own.reversed().taken(is_partner | (sent[own.targets] == 0)))
    own = own.taken(np.lexsort((own.first, own.sources)))
    low, high = np.searchsorted(own.sources, [lost.sources, lost.sources + 1])
    place = np.searchsorted(own.sources * stride + own.first, lost.sources * stride + lost.first)
    size = np.minimum(np.maximum(np.bincount(place)[place], _NEAREST), high - low)
    return own.targets[np.clip(place - size // 2, low, high - size) + rng.integers(size)]
