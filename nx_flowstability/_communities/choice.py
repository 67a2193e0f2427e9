"""The choice of one level, for each component on its own, and of the levels worth a look."""

from collections.abc import Sequence

import numpy as np

from .._blocks.refine import touched_up
from .._blocks.table import Table
from .._partitions.information import entropy, nvi_matrix
from .._partitions.labels import meet
from .._runtime.arrays import Floats
from .._runtime.warn import warn
from .level import LUCK, Judge, Level

_SWEEPS = 10
_TWIN = 0.01  # savings that differ by less are of one partition, but for a few nodes
_VOTERS = 20
_SAMPLE = 20_000  # nodes on which they are compared


def best(levels: Sequence[Level], judge: Judge, rng: np.random.Generator) -> Level:
    """Each component is split as by its best level, and left whole if none saves anything.

    Roles compete only if they are sources and sinks: the rest of what they can find, camps find
    better. If most of the network would be left whole, modularity splits it, as a best guess.
    """
    fit = [judge.unsplit, *(level for level in levels if level.are_camps or level.has_direction)]
    merits, giant = _merits(fit), judge.giant
    choice = merits.argmax(axis=0)
    if choice[giant]:
        choice[giant] = _consensus(fit, merits[:, giant], judge)
        fit[choice[giant]] = _polished(fit[choice[giant]], judge, rng)
    elif judge.has_giant:
        choice[giant] = np.argmax([level.modularity * level.are_camps for level in fit])
    of_nodes = choice[judge.counts.component]
    labels = np.zeros(of_nodes.size, dtype=np.int64)
    for number in np.unique(choice):
        labels[of_nodes == number] = fit[number].labels[of_nodes == number]
    table = Table(judge.counts, meet(labels, judge.counts.component))
    return judge(table, fit[choice[giant]].are_camps)


def _merits(levels: Sequence[Level]) -> Floats:
    """By level and component: the saving, over the root of the entropy of the labels.

    If what a level tells of the true communities goes with its saving, this goes with its
    normalised mutual information with them, whatever they are. It must have at least half of
    the largest saving, or a small, dense group against the rest could win.
    """
    savings = np.array([level.savings for level in levels])
    merits = savings / np.sqrt(np.maximum([level.entropies for level in levels], 1e-9))
    return np.where((savings > 0) & (2 * savings >= savings.max(axis=0)), merits, 0)


def _consensus(levels: Sequence[Level], merits: Floats, judge: Judge) -> int:
    """The largest component's level: the one that agrees most with all those of like merit.

    Where a network has a scale of its own, more than one search ends at its shortest description.
    Elsewhere the merit is nearly flat over many levels, and its peak is a matter of luck.
    """
    shortfall = 1 - merits / merits.max()
    savings = np.array([level.savings[judge.giant] for level in levels])
    shortest = int(savings.argmax())
    luck = max(LUCK, 1 / np.sqrt(savings[shortest]))  # a small saving is itself a noisy count
    is_same = [level.size == levels[shortest].size for level in levels]
    twins = np.count_nonzero(savings[is_same] >= (1 - _TWIN) * savings[shortest])
    if twins > 1 and shortfall[shortest] < LUCK:
        return shortest
    voters = np.argsort(shortfall, kind="stable")[:_VOTERS]
    voters = voters[shortfall[voters] < min(4 * luck, 1)]
    nodes = np.flatnonzero(judge.counts.component == judge.giant)
    nodes = nodes[:: 1 + nodes.size // _SAMPLE]
    partitions = [np.unique(levels[v].labels[nodes], return_inverse=True)[1] for v in voters]
    entropies = np.array([entropy(labels) for labels in partitions])
    variation = nvi_matrix(partitions) * np.log(nodes.size)
    disagreement = variation / np.maximum(entropies[:, None] + entropies, 1e-9)
    return int(voters[np.argmin(disagreement @ np.exp(-shortfall[voters] / luck))])


def _polished(level: Level, judge: Judge, rng: np.random.Generator) -> Level:
    """Roles were refined in a hurry. Camps take refinement only if it describes them better."""
    if judge.counts.copies == 2:
        return level
    table = Table(judge.counts, touched_up(judge.counts, level.labels, _SWEEPS, rng))
    refined = judge(table, are_camps=False)
    is_better = not level.are_camps or refined.saving > level.saving
    return refined if refined.is_fit and refined.size == level.size and is_better else level


def worth_a_look(levels: Sequence[Level], judge: Judge) -> list[Level]:
    """The fit levels that save something, the least first, without splits that don't pay.

    If there is none, the camps that have some modularity.
    """
    paying = [level for level in levels if level.is_fit and level.saving > 0]
    if not paying:
        guesses = [level for level in levels if level.are_camps and level.modularity > 0]
        return sorted(guesses, key=lambda level: level.modularity)
    return [_without_losses(level, judge) for level in sorted(paying, key=lambda x: x.saving)]


def _without_losses(level: Level, judge: Judge) -> Level:
    if (level.savings >= 0).all():
        return level
    component = judge.counts.component
    labels = meet(level.labels * (level.savings > 0)[component], component)
    return judge(Table(judge.counts, labels), level.are_camps)


def warn_of_no_structure(levels: Sequence[Level], judge: Judge) -> None:
    """Warn if most of the network is one component, which no fit level describes better."""
    paying = [level for level in levels if level.savings[judge.giant] > 0]
    if not judge.has_giant or any(level.is_fit for level in paying):
        return
    subject = "this network" if judge.unsplit.size == 1 else "its largest component"
    finding = (
        f"the partitions that describe {subject} better than its degrees alone do are neither "
        "groups that link among themselves, nor sources and sinks. It may be bipartite."
        if paying
        else f"none of the partitions that were tried describes {subject} better than its "
        "degrees alone do. It may be random, or too small or too sparse to tell."
    )
    warn(f"No community structure was found: {finding} The answer is only a best guess.")
