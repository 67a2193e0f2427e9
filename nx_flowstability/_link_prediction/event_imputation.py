"""Hot-deck imputation of the lost events of a temporal network.

A table of errors says which node lost how much weight and when, but not to whom. Hot-deck
imputation [1] fills a missing value with that of a *donor*, a similar record that is drawn at
random. Here a lost event takes its target from one of its source's own events that are near in
time. How the donors are chosen is ours.

Errors that were given as a total for each node need no donors. They arrive already spread over the
node's observed events.

References
----------
.. [1] R. R. Andridge and R. J. A. Little, "A review of hot deck imputation for survey
   non-response", International Statistical Review 78, 40–64, 2010.
"""

from dataclasses import replace

import numpy as np

from .._network.events import UNKNOWN_TARGET, Events, IntervalEdges
from .._runtime.arrays import Floats, Ints

# A lost event draws from at least so many donors, half of them earlier, if its source has them.
# More donors would cover more of the source's partners, but be further away in time.
_MIN_DONORS = 10

# These bound the memory that huge errors take. Beyond them, lost events get heavier instead.
_MAX_EVENTS_PER_SHORT_ROW = 10
_MAX_LOST_PER_OBSERVED_EVENT = 10


def impute_events(events: Events, rng: np.random.Generator) -> Events:
    """The same events with the lost ones among the observed ones, and none left as lost."""
    lost = events.lost
    if (lost.targets == UNKNOWN_TARGET).any():
        lost = _split_into_events(lost, events.seen, events.lengths, rng)
        lost = lost._replace(targets=_draw_targets(lost, events, rng))

    # Both ends of a lost undirected event count it in their errors, so each gives half of it.
    if not events.directed:
        lost = lost._replace(weights=lost.weights / 2)
        lost = lost.concatenate(lost.reverse())

    no_rows = np.zeros(0, dtype=np.int64)
    return replace(
        events, seen=events.seen.concatenate(lost).sort_by_time(), lost=lost.select(no_rows)
    )


def _split_into_events(
    errors: IntervalEdges,
    observed: IntervalEdges,
    interval_lengths: Floats,
    rng: np.random.Generator,
) -> IntervalEdges:
    """Split each row of a table of errors into lost events of about the median observed weight.

    A row that lasts longer than any observed event is an *outage*, a time in which the node was
    not recorded. Each of its events takes its times from an observed event, of any node, that
    began during the outage. The events of any other row have that row's times.
    """
    # The observed events are sorted by time, so those that began during a row are a range.
    donors_start = np.searchsorted(observed.first, errors.first)
    donors_stop = np.searchsorted(observed.first, errors.after)
    n_donors = donors_stop - donors_start

    # Find the outages. The margin keeps rounding from making one of a row of the usual length.
    boundaries = np.r_[0.0, np.cumsum(interval_lengths)]
    longest_event = (boundaries[observed.after] - boundaries[observed.first]).max()
    duration = boundaries[errors.after] - boundaries[errors.first]
    is_outage = (duration > 1.001 * longest_event) & (n_donors > 0)

    # Choose each row's number of events. The 1e-9 makes halves round up, whatever the unit.
    n_events = np.rint(errors.weights / np.median(observed.weights) + 1e-9)
    n_events = np.clip(n_events, 1, np.where(is_outage, n_donors, _MAX_EVENTS_PER_SHORT_ROW))
    scale = min(1, _MAX_LOST_PER_OBSERVED_EVENT * observed.first.size / n_events.sum())
    n_events = np.ceil(n_events * scale).astype(np.int64)

    # Share each row's weight equally among its events.
    row_of_event = np.repeat(np.arange(n_events.size), n_events)
    lost = errors._replace(weights=errors.weights / n_events).select(row_of_event)

    # Give each event of an outage its donor's times, but end it with the outage at the latest.
    in_outage = is_outage[row_of_event]
    outage_rows = row_of_event[in_outage]
    donors = rng.integers(donors_start[outage_rows], donors_stop[outage_rows])
    lost.first[in_outage] = observed.first[donors]
    lost.after[in_outage] = np.minimum(observed.after[donors], lost.after[in_outage])
    return lost


def _draw_targets(lost: IntervalEdges, events: Events, rng: np.random.Generator) -> Ints:
    """A target for each lost event: that of a random donor of the same source, near in time."""
    donors = _donor_events(events, rng)
    donors = donors.select(np.lexsort((donors.first, donors.sources)))

    # Find the range of each source's donors, and where in it the lost event falls. One integer
    # key sorts by source and then by time.
    source_start = np.searchsorted(donors.sources, lost.sources)
    source_stop = np.searchsorted(donors.sources, lost.sources + 1)
    n_intervals = events.lengths.size
    position = np.searchsorted(
        donors.sources * n_intervals + donors.first, lost.sources * n_intervals + lost.first
    )

    # Draw from a window around that position. The more events were lost between the same two
    # donors, the wider it is, since the ends of a long gap say little about its middle.
    n_lost_in_gap = np.bincount(position)[position]
    width = np.minimum(np.maximum(n_lost_in_gap, _MIN_DONORS), source_stop - source_start)
    window_start = np.clip(position - width // 2, source_start, source_stop - width)
    return donors.targets[window_start + rng.integers(width)]


def _donor_events(events: Events, rng: np.random.Generator) -> IntervalEdges:
    """The observed events, each as a donor for the lost events of its source.

    In a directed network, the events that a node received are donors too, reversed, since they
    are still observed while its own are not.
    """
    observed = events.seen
    if not events.directed:  # each event is already there both ways
        return observed

    # A node that sends more events than it receives is seldom answered. So an event of its is
    # reversed only with probability received / sent, unless its target has no other donors.
    n = len(events.nodes)
    n_sent = np.bincount(observed.sources, minlength=n)
    n_received = np.bincount(observed.targets, minlength=n)
    senders = observed.sources
    is_reversed = rng.random(senders.size) * n_sent[senders] < n_received[senders]
    is_reversed |= n_sent[observed.targets] == 0
    return observed.concatenate(observed.reverse().select(is_reversed))
