"""Stage 3: selecting a level, for each component on its own. The rule is ours.

The shortest description would split ever more finely as edges grow in number: it parts a
political camp into leaders and followers. So a level's *selection score* is

    score = description-length gain / √H,

with H the entropy of its labels. If what a level tells of the true communities is proportional to
its gain, the score is proportional to its normalised mutual information (NMI) with them, whatever
they are. In the largest component the score is then multiplied by the level's *persistence*,

    Σ_j NMI(level, j)² · score(j) · log_span(j),

where j runs over all levels, itself included, and NMI is over the mean of the two entropies. That
favours a partition that lasts over many Markov times, and steadies the choice between seeds.
"""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from .._partitions.information import entropy
from .._partitions.labels import common_refinement, count_labels, group_labels, renumber
from .._runtime.arrays import Floats, Ints
from .._runtime.warn import warn
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph
from .levels import Level

_MAX_COMPARED_NODES = 20_000  # an even sample of so many is enough for an NMI
_GUESS_COST_SHARE = 1 / 2  # of its cost that a partition is charged if it is only a best guess
_WARNING_ODDS = 1000  # against the best level, from which a network is said to have no structure
_OBVIOUS_COVERAGE = 0.9  # the share of the weight within communities from which nobody is warned
_WHOLE = -1  # in place of a level: the component is one community
_NO_CLIQUE = 0


def select_partition(graph: CountGraph, levels: Sequence[Level]) -> Ints:
    """Split each component as its best level does, or not at all if no level gains anything.

    A giant component always gets a best guess, if there is one. Returns labels (n,).
    """
    largest = graph.largest_component
    scores = _selection_scores(levels)
    if graph.has_giant_component and not scores[:, largest].any():
        scores[:, largest] = _selection_scores(levels, _GUESS_COST_SHARE)[:, largest]
    nodes = np.flatnonzero(graph.component == largest)
    scores[:, largest] *= _persistence(levels, scores[:, largest], nodes)

    level_of_component = np.where(scores.any(axis=0), scores.argmax(axis=0), _WHOLE)
    level_of_node = level_of_component[graph.component]
    labels = np.zeros_like(graph.component)
    for number, level in enumerate(levels):
        np.copyto(labels, level.labels, where=level_of_node == number)
    return common_refinement(labels, graph.component)


def _selection_scores(levels: Sequence[Level], cost_share: float = 1.0) -> Floats:
    """The score, at least 0, of shape (levels, components)."""
    gains = np.array([x.likelihood_gain - cost_share * x.partition_cost for x in levels])
    entropies = np.array([level.entropy for level in levels])
    return np.maximum(gains, 0) / np.sqrt(np.maximum(entropies, 1e-9))


def _persistence(levels: Sequence[Level], scores: Floats, nodes: Ints) -> Floats:
    """Each level's persistence, given the ``scores`` (levels,) on the component of ``nodes``."""
    sample = nodes[:: 1 + nodes.size // _MAX_COMPARED_NODES]
    scoring = np.flatnonzero(scores).tolist()
    labels = {i: np.unique(levels[i].labels[sample], return_inverse=True)[1] for i in scoring}
    entropies = {i: entropy(labels[i]) for i in scoring}

    # The mutual information, over the mean of the two entropies.
    nmi = np.eye(len(levels))
    for i, j in combinations(scoring, 2):
        joint_entropy = entropy(common_refinement(labels[i], labels[j]))
        nmi[i, j] = 2 - 2 * joint_entropy / (entropies[i] + entropies[j] + 1e-9)
        nmi[j, i] = nmi[i, j]
    log_spans = np.array([level.log_span for level in levels])
    return nmi**2 @ (scores * log_spans)


def split_cliques(graph: CountGraph, labels: Ints, partitions: Sequence[Ints]) -> Ints:
    """Split each community that is nothing but cliques, each a community in one of ``partitions``.

    Beside a large community, small cliques are too little of the whole to sway the selection.
    Of two cliques that overlap, that of the coarser partition is taken.
    """
    clique_id = np.full_like(labels, _NO_CLIQUE)  # else 1 + the number of one of its nodes
    for partition in sorted(partitions, key=count_labels):
        state = BlockState(graph, partition)
        sizes = np.bincount(partition)
        is_clique = (sizes > 2) & (state.internal_edges == sizes * (sizes - 1))
        if not is_clique.any():
            continue

        # It must have more weight within than outside, be new, and lie in one community.
        is_clique &= 4 * state.internal_weight > state.out_strength + state.in_strength
        is_clique &= np.bincount(partition, clique_id != _NO_CLIQUE) == 0
        pieces = common_refinement(labels, partition)
        is_clique &= np.bincount(group_labels(partition, pieces)) == 1

        ids = group_labels(np.arange(partition.size) + 1, partition)
        clique_id = np.where(is_clique[partition], ids[partition], clique_id)

    has_other_nodes = np.bincount(labels, clique_id == _NO_CLIQUE) > 0
    split_by = np.where(has_other_nodes[labels], _NO_CLIQUE, clique_id)
    return common_refinement(labels, split_by)


def plausible_partitions(graph: CountGraph, levels: Sequence[Level]) -> list[Ints]:
    """The levels with over half of the best score, the worst first.

    The score here is that of a best guess, without persistence.
    A component is left whole in a level that gains nothing on it.
    """
    if not levels:
        return []
    largest = graph.largest_component
    scores = _selection_scores(levels, _GUESS_COST_SHARE)[:, largest]
    partitions = []
    for number in np.argsort(scores, kind="stable"):
        if scores.any() and 2 * scores[number] <= scores.max():
            continue
        level = levels[number]
        is_split = level.description_gain > 0
        if graph.has_giant_component and scores[number] > 0:
            is_split[largest] = True
        if is_split.any():
            labels = np.where(is_split[graph.component], level.labels, 0)
            partitions.append(common_refinement(labels, graph.component))
    return partitions


def warn_if_no_structure(graph: CountGraph, levels: Sequence[Level], answer: Ints) -> None:
    """Warn if there is a giant component, and the evidence is against every split of it."""
    if not graph.has_giant_component:
        return
    giant = graph.largest_component
    gains = [level.description_gain[giant] for level in levels if level.entropy[giant] > 0]
    if max(gains, default=0) > -math.log(_WARNING_ODDS):
        return

    # A tree or a lattice falls into pieces that anyone can see, though its degrees explain them.
    state = BlockState(graph, renumber(answer))
    in_giant = state.component == giant
    coverage = state.internal_weight[in_giant].sum() / state.out_strength[in_giant].sum()
    if in_giant.sum() > 1 and coverage > _OBVIOUS_COVERAGE:
        return

    subject = "this network" if graph.n_components == 1 else "its largest component"
    warn(
        f"No community structure was found: none of the partitions that were tried describes "
        f"{subject} better than its degrees alone do. It may be random, or too sparse to tell. "
        "The answer is only a best guess."
    )
