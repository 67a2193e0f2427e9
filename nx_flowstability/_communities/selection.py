"""Stage 3: selecting a level, for each component on its own. The rule is ours.

The shortest description would split ever more finely as edges grow in number: it parts a
political camp into leaders and followers. So a level's *selection score* is

    score = description-length gain / √H,

with H the entropy of its labels. If what a level tells of the true communities is proportional to
its gain, the score is proportional to its normalised mutual information (NMI) with them, whatever
they are. H counts as at least one bit, or cutting off one small group could win by its low entropy.

On a large network that score is nearly flat over many levels. So in the largest component it is
multiplied by the level's *persistence*,

    Σ_j exp(−VI(level, j) / 2) · score(j) · log_span(j),

where j runs over all levels, itself included, and VI is the variation of information. That favours
a partition that lasts over many Markov times, and steadies the choice between seeds.

``exp(−VI / 2)`` is the geometric mean, over the nodes, of ``|A ∩ B| / √(|A|·|B|)`` for a node's two
communities A and B. Merging communities in pairs lowers it by the same factor, whether there are
four of them or four thousand. So no scale looks steadier than another merely for being finer, as
it would by NMI, and the rule does not drift with the size of the network.
"""

import math
from collections.abc import Sequence

import numpy as np

from .._partitions.graph_kernels import find_cliques, split_disconnected
from .._partitions.information import variation_matrix
from .._partitions.labels import common_refinement, count_labels, group_labels, renumber
from .._runtime.arrays import Floats, Ints
from .._runtime.warn import warn
from .._sbm.block_state import BlockState
from .._sbm.count_graph import CountGraph
from .levels import Level, absorb_tiny_communities

_MAX_COMPARED_NODES = 250_000  # an even sample, which bounds the time
_MIN_ENTROPY = math.log(2)  # that of an even split in two
_GUESS_COST_SHARE = 1 / 2  # of its cost that a partition is charged if it is only a best guess
_WARNING_ODDS = 1000  # against the best level, from which a network is said to have no structure
_OBVIOUS_COVERAGE = 0.9  # the share of the weight within communities from which nobody is warned
WHOLE = -1  # in place of a level: the component is one community
_NO_CLIQUE = 0


def select_levels(graph: CountGraph, levels: Sequence[Level], persistence: Floats) -> Ints:
    """For each component the number of its best level, or ``WHOLE`` if none gains anything."""
    scores = selection_scores(graph, levels)
    scores[:, graph.largest_component] *= persistence
    return np.where(scores.any(axis=0), scores.argmax(axis=0), WHOLE)


def combine_levels(graph: CountGraph, levels: Sequence[Level], level_of_component: Ints) -> Ints:
    """The labels (n,) that split each component as its own level does."""
    level_of_node = level_of_component[graph.component]
    labels = np.zeros_like(graph.component)
    used = [number for number in np.unique(level_of_component) if number != WHOLE]
    for number in used:
        np.copyto(labels, levels[number].labels, where=level_of_node == number)
    labels = common_refinement(labels, graph.component)
    if all(levels[number].is_refined for number in used):
        return labels
    return absorb_tiny_communities(graph, split_disconnected(graph.undirected, labels), labels)


def selection_scores(graph: CountGraph, levels: Sequence[Level]) -> Floats:
    """The scores, of shape (levels, components), without persistence.

    If no level gains anything on a giant component, its scores are those of a best guess.
    """
    largest = graph.largest_component
    scores = _gain_over_root_entropy(levels)
    if graph.has_giant_component and not scores[:, largest].any():
        scores[:, largest] = _gain_over_root_entropy(levels, _GUESS_COST_SHARE)[:, largest]
    return scores


def _gain_over_root_entropy(levels: Sequence[Level], cost_share: float = 1.0) -> Floats:
    """The score, at least 0, of shape (levels, components)."""
    gains = np.array([x.likelihood_gain - cost_share * x.partition_cost for x in levels])
    entropies = np.array([level.entropy for level in levels])
    return np.maximum(gains, 0) / np.sqrt(np.maximum(entropies, _MIN_ENTROPY))


def level_persistence(graph: CountGraph, levels: Sequence[Level]) -> Floats:
    """Each level's persistence on the largest component, of shape (levels,)."""
    scores = selection_scores(graph, levels)[:, graph.largest_component]
    persistence = np.zeros(len(levels))
    scoring = np.flatnonzero(scores).tolist()
    if not scoring:
        return persistence

    nodes = np.flatnonzero(graph.component == graph.largest_component)
    sample = nodes[:: 1 + nodes.size // _MAX_COMPARED_NODES]
    overlap = np.exp(-variation_matrix([levels[i].labels[sample] for i in scoring]) / 2)
    log_spans = np.array([levels[i].log_span for i in scoring])
    persistence[scoring] = overlap @ (scores[scoring] * log_spans)
    return persistence


def split_cliques(graph: CountGraph, labels: Ints, partitions: Sequence[Ints]) -> Ints:
    """Split each community that is nothing but cliques, each a community in one of ``partitions``.

    Beside a large community, small cliques are too little of the whole to sway the selection.
    Of two cliques that overlap, that of the coarser partition is taken.
    """
    # Usually each community has a node that is in no clique, if only for its few edges.
    may_split = np.bincount(labels, np.diff(graph.outgoing.indptr) < 2) == 0
    if not may_split.any():
        return labels
    coarsest_first = sorted(partitions, key=count_labels)
    cliques = [find_cliques(graph.outgoing, partition) for partition in coarsest_first]
    in_some_clique = np.zeros(labels.size, dtype=bool)
    for partition, is_clique in zip(coarsest_first, cliques, strict=True):
        in_some_clique |= is_clique[partition]
    may_split = np.bincount(labels, ~in_some_clique) == 0
    nodes = np.flatnonzero(may_split[labels])

    clique_id = np.full_like(labels, _NO_CLIQUE)  # else 1 + the number of one of its nodes
    for partition, is_clique in zip(coarsest_first, cliques, strict=True):
        has_new_clique = is_clique[partition[nodes]] & (clique_id[nodes] == _NO_CLIQUE)
        if not has_new_clique.any():
            continue
        state = BlockState(graph, partition)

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


def plausible_levels(graph: CountGraph, levels: Sequence[Level]) -> list[int]:
    """The numbers of the levels with over half of the best score, the worst first.

    The score here is that of a best guess on the largest component, without persistence.
    """
    if not levels:
        return []
    scores = _gain_over_root_entropy(levels, _GUESS_COST_SHARE)[:, graph.largest_component]
    worst_first = np.argsort(scores, kind="stable").tolist()
    return [i for i in worst_first if 2 * scores[i] > scores.max() or not scores.any()]


def without_failed_splits(graph: CountGraph, level: Level) -> Ints | None:
    """The level's labels, with each component left whole on which it gains nothing.

    A giant component is split if that is a fair guess. Returns None if nothing is split.
    """
    largest = graph.largest_component
    is_split = level.description_gain > 0
    if graph.has_giant_component:
        is_split[largest] = _gain_over_root_entropy([level], _GUESS_COST_SHARE)[0, largest] > 0
    if not is_split.any():
        return None
    labels = np.where(is_split[graph.component], level.labels, 0)
    return common_refinement(labels, graph.component)


def lacks_structure(graph: CountGraph, levels: Sequence[Level], answer: Ints) -> bool:
    """Whether there is a giant component, and the evidence is against every split of it."""
    if not graph.has_giant_component:
        return False
    giant = graph.largest_component
    gains = [level.description_gain[giant] for level in levels if level.entropy[giant] > 0]
    if max(gains, default=0) > -math.log(_WARNING_ODDS):
        return False

    # A tree or a lattice falls into pieces that anyone can see, though its degrees explain them.
    state = BlockState(graph, renumber(answer))
    in_giant = state.component == giant
    coverage = state.internal_weight[in_giant].sum() / state.out_strength[in_giant].sum()
    is_obvious = in_giant.sum() > 1 and coverage > _OBVIOUS_COVERAGE
    return not is_obvious


def warn_of_no_structure(graph: CountGraph) -> None:
    """Tell the user what :func:`lacks_structure` has found."""
    subject = "this network" if graph.n_components == 1 else "its largest component"
    warn(
        f"No community structure was found: none of the partitions that were tried describes "
        f"{subject} better than its degrees alone do. It may be random, or too sparse to tell. "
        "The answer is only a best guess."
    )
