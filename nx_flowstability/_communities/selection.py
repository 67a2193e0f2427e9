"""The choice of one level, for each component on its own, and of the levels worth a look."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from .._partitions.information import entropy
from .._partitions.labels import common_refinement, count_labels, renumber
from .._runtime.arrays import Floats, Ints
from .._runtime.warn import warn
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph
from .level import Level

_SAMPLE = 20_000  # nodes on which levels are compared
_LENIENT = 1 / 2  # of its cost that a level is charged, if it need not prove itself
_ODDS = 1000  # against the best level, from which a network is said to have no structure
_PLAIN = 0.9  # of the links within its communities, from which a guess is plain to the eye


def best(counts: CountGraph, levels: Sequence[Level]) -> Ints:
    """Each component is split as by its level of most merit, and left whole if none saves anything.

    In the largest, merit is weighed by how long the flows stay near a level. If most of the
    network would be left whole, it gets the best guess.
    """
    component, giant, merits = counts.component, counts.giant, _merits(levels, 1)
    if counts.has_giant and not merits[:, giant].any():
        merits[:, giant] = _merits(levels, _LENIENT)[:, giant]
    merits[:, giant] *= _support(levels, merits[:, giant], np.flatnonzero(component == giant))
    choice = np.where(merits.any(axis=0), merits.argmax(axis=0), -1)[component]
    labels = np.zeros_like(component)
    for number, level in enumerate(levels):
        np.copyto(labels, level.labels, where=choice == number)
    return common_refinement(labels, component)


def _merits(levels: Sequence[Level], charged: float) -> Floats:
    """By level and component: the saving, over the root of the entropy of the labels.

    If what a level tells of the true communities goes with its saving, this goes with its
    normalised mutual information with them, whatever they are.
    """
    savings = np.array([level.gains - charged * level.costs for level in levels])
    entropies = np.array([level.entropies for level in levels])
    return np.maximum(savings, 0) / np.sqrt(np.maximum(entropies, 1e-9))


def _support(levels: Sequence[Level], merits: Floats, nodes: Ints) -> Floats:
    """The Markov time that levels like each one last, by their merit and their squared NMI."""
    voters, nodes = np.flatnonzero(merits).tolist(), nodes[:: 1 + nodes.size // _SAMPLE]
    labels = {i: np.unique(levels[i].labels[nodes], return_inverse=True)[1] for i in voters}
    entropies, nmi = {i: entropy(labels[i]) for i in voters}, np.eye(len(levels))
    for i, j in combinations(voters, 2):
        both = entropies[i] + entropies[j] + 1e-9
        nmi[i, j] = nmi[j, i] = 2 - 2 * entropy(common_refinement(labels[i], labels[j])) / both
    return nmi**2 @ (merits * [level.octaves for level in levels])


def worth_a_look(counts: CountGraph, levels: Sequence[Level]) -> list[Ints]:
    """The levels with half of the best one's merit, the least first, without splits that fail."""
    merits, kept = _merits(levels, _LENIENT)[:, counts.giant], []
    for number in np.argsort(merits, kind="stable"):
        if 2 * merits[number] > merits.max() or not merits.any():
            is_split = levels[number].savings > 0
            is_split[counts.giant] |= counts.has_giant and merits[number] > 0
            labels = levels[number].labels * is_split[counts.component]
            kept += [common_refinement(labels, counts.component)] if is_split.any() else []
    return kept


def warn_of_no_structure(counts: CountGraph, levels: Sequence[Level], answer: Ints) -> None:
    """Warn if most of the network is one component, and the evidence is against every split."""
    savings = [x.savings[counts.giant] for x in levels if x.entropies[counts.giant] > 0]
    if not counts.has_giant or max(savings, default=0) > -math.log(_ODDS):
        return
    table = BlockState(counts, renumber(answer))
    is_giant = table.component == counts.giant
    if is_giant.sum() > 1 and table.within[is_giant].sum() > _PLAIN * table.sent[is_giant].sum():
        return
    subject = "this network" if count_labels(counts.component) == 1 else "its largest component"
    warn(
        f"No community structure was found: none of the partitions that were tried describes "
        f"{subject} better than its degrees alone do. It may be random, or too sparse to tell. "
        "The answer is only a best guess."
    )
