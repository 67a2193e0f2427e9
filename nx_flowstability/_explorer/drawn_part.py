"""The part of a network that the explorer lists and draws, with notes on what it leaves out."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._analysis.roles import without_loops
from .._partitions.labels import ranks_within_groups
from .._runtime.arrays import Floats, Ints
from .._runtime.words import count_phrase

# These keep the file small enough to send, and the browser's answers within a second.
MAX_LISTED_NODES = 250_000
MAX_DRAWN_NODES = 30_000
MAX_DRAWN_LINES = 40_000


class DrawnPart(NamedTuple):
    """What the page holds of a network. Nodes are given by their indices in the network."""

    listed: Ints  # the nodes that a search finds: the drawn ones, ascending, and then the others
    n_drawn: int
    lines: Ints  # (2, n_lines): the linked pairs that are drawn, as positions in ``listed``
    strengths: Floats  # (n_nodes,): in plus out, without self-loops, in an arbitrary unit
    notes: list[str]


def choose_drawn_part(adjacency: sparse.csr_array, labels: Ints) -> DrawnPart:
    """Choose the strongest nodes of each community, and the heaviest edges among them."""
    loopless = without_loops(adjacency)
    both_ways = (loopless + loopless.T).tocsr()
    strengths = both_ways.sum(axis=1)
    n_nodes = labels.size
    notes = []

    ranking = _rank_nodes(strengths, labels)
    drawn = np.sort(ranking[:MAX_DRAWN_NODES])
    listed = np.concatenate([drawn, ranking[MAX_DRAWN_NODES:MAX_LISTED_NODES]])
    if drawn.size < n_nodes:
        notes.append(
            f"Drawn: {drawn.size:,} of {n_nodes:,} nodes, the strongest of each community."
        )
        if listed.size == n_nodes:
            notes.append("The search finds all nodes, and the table counts them all.")
        else:
            notes.append(
                f"The search and the lists of neighbours have {listed.size:,} nodes, chosen in "
                "the same way. The table counts them all."
            )

    # One line stands for the edges in both directions. Equal weights are chosen from at random.
    pairs = sparse.triu(both_ways[drawn][:, drawn], format="coo")
    tie_breaks = np.random.default_rng(0).random(pairs.nnz)
    heaviest = np.sort(np.lexsort((tie_breaks, -pairs.data))[:MAX_DRAWN_LINES])
    n_pairs = both_ways.nnz // 2
    if heaviest.size < n_pairs:
        notes.append(
            f"Drawn: {heaviest.size:,} of {n_pairs:,} linked pairs, the heaviest among the drawn "
            "nodes."
        )
    n_loops = int(np.count_nonzero(adjacency.diagonal()))
    if n_loops:
        notes.append(f"Not drawn: {count_phrase(n_loops, 'self-loop')}.")
    return DrawnPart(listed, drawn.size, np.stack(pairs.coords)[:, heaviest], strengths, notes)


def _rank_nodes(strengths: Floats, labels: Ints) -> Ints:
    """Order the nodes so that any first part has the same share of each community.

    Within a community the strongest come first, and each has one node before any has two.
    """
    rank_within = ranks_within_groups(labels, -strengths)
    return np.lexsort((-strengths, rank_within / np.bincount(labels)[labels]))
