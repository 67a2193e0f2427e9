"""``known``: label propagation from the nodes whose labels are given, and then refinement.

The propagation is Zhou et al.'s [1]_. With Y the (n, labels) indicator of the known nodes,
``W = A + Aᵀ`` and D its strengths, it repeats

    F ← Y + α·D^(−1/2)·W·D^(−1/2)·F.

References
----------
.. [1] D. Zhou, O. Bousquet, T. N. Lal, J. Weston and B. Schölkopf, "Learning with local and
   global consistency", Advances in Neural Information Processing Systems 16, 321–328 (2004).
"""

import numpy as np
from scipy import sparse

from ..._partitions.labels import (
    compact_labels,
    count_labels,
    indicator_matrix,
    majority_labels,
    renumber,
)
from ..._runtime import cancellation
from ..._runtime.arrays import Bools, Ints, reciprocal
from ..._sbm.block_state import BlockState
from ..._sbm.count_graph import CountGraph
from ..._sbm.planted_partition import move_nodes_planted
from ..._sbm.refinement import refine
from ..nesting import fill_from_nearest

# These were chosen with the labelled networks of docs/accuracy.md in view.
_STEPS = 10
_ALPHA = 0.8
_BASELINE_SHARE = 0.9  # of the mass that every label brings to a node, which tells nothing
# With a larger F, nodes take the nearest known node's label. The first limit is 240 MB. The second
# counts for each node and each edge, and keeps the time linear if the labels grow with the network.
_MAX_ENTRIES = 3e7
_MAX_ENTRIES_PER_ELEMENT = 200
_UNLABELLED = -1


def propagate_known_labels(
    graph: CountGraph, known: Ints, unguided: Ints, is_sbm: bool, rng: np.random.Generator
) -> Ints:
    """A partition in which nodes with one ``known`` label are together, and others apart.

    ``known`` is −1 where there is no label. ``unguided``, the partition without them, supplies
    any further communities. ``is_sbm`` says under which model that was found. All are (n,).
    """
    is_known = known >= 0
    label_of_community = _majority_known_label(unguided, known)
    has_known_member = label_of_community[unguided] != _UNLABELLED

    labels = _propagate(graph, known)
    if is_sbm:  # an SBM's blocks need not be linked within, so they are the better guide
        labels = np.where(has_known_member, label_of_community[unguided], labels)

    # The nodes that no label reaches, and perhaps more, keep communities of their own.
    stays_apart = labels == _UNLABELLED
    if _are_labels_incomplete(label_of_community, np.bincount(unguided), is_known):
        stays_apart |= ~has_known_member
    labels = np.where(stays_apart, count_labels(known) + unguided, labels)
    labels = np.where(is_known, known, labels)
    labels = compact_labels(labels)

    # Refine, with the known nodes fixed.
    if is_sbm:
        return refine(graph, labels, ~is_known, rng)
    stay_bonus = np.where(is_known, np.inf, 0.0)
    for _ in range(2):
        labels = renumber(move_nodes_planted(BlockState(graph, labels), rng, stay_bonus))
    return labels


def _majority_known_label(labels: Ints, known: Ints) -> Ints:
    """The commonest known label in each community, or −1 if it has no known node."""
    is_known = known >= 0
    communities, places = np.unique(labels[is_known], return_inverse=True)
    majority = np.full(count_labels(labels), _UNLABELLED)
    majority[communities] = majority_labels(known[is_known], places)
    return majority


def _propagate(graph: CountGraph, known: Ints) -> Ints:
    """The label that brings most mass to each node, or −1 if none reaches it."""
    n_elements = graph.n_nodes + graph.n_edges
    if known.size * count_labels(known) > min(_MAX_ENTRIES, _MAX_ENTRIES_PER_ELEMENT * n_elements):
        return fill_from_nearest(graph, known)

    scaling = sparse.diags_array(np.sqrt(reciprocal(graph.strength)))
    step = _ALPHA * scaling @ (graph.adjacency + graph.adjacency.T) @ scaling
    Y = indicator_matrix(known).T.toarray()
    F = Y
    for _ in range(_STEPS):
        cancellation.check()
        F = Y + step @ F

    # Give each label the same mass, and then a prior by the root of its number of known nodes.
    F = F / F.sum(axis=0)
    F -= _BASELINE_SHARE * F.min(axis=1, keepdims=True)
    F *= np.sqrt(Y.sum(axis=0))
    labels = np.where(F.any(axis=1), F.argmax(axis=1), _UNLABELLED)
    return fill_from_nearest(graph, labels)


def _are_labels_incomplete(label_of_community: Ints, sizes: Ints, is_known: Bools) -> bool:
    """Whether the communities without a known node are likely to be of labels not yet seen."""
    has_label = label_of_community != _UNLABELLED
    labels = label_of_community[has_label]
    if labels.max() == 0:
        return True

    # They are if most other communities have a label to themselves.
    has_own_label = np.bincount(labels)[labels] == 1
    if has_own_label.mean() > 1 / 2:
        return True

    # Or if they hold half of the nodes, or far more than with known nodes drawn at random.
    expected_at_random = sizes @ (1 - is_known.mean()) ** sizes
    threshold = min(sizes.sum() / 2, 2 * expected_at_random + sizes.sum() / 10)
    return bool(sizes[~has_label].sum() >= threshold)
