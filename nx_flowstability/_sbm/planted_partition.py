"""The block model in which communities only differ from chance by linking among themselves.

Given its two rates, inside and between communities, its likelihood is directed modularity at
some resolution γ (Newman, Phys. Rev. E 94, 052315):

    Σ_k E[k, k] − γ·sent[k]·received[k] / total
"""

import math
from typing import NamedTuple

import numpy as np

from .._network.csr import CSR
from .._partitions.labels import count_labels, indicator_matrix
from .._runtime import cancellation
from .._runtime.arrays import Floats, Ints, sum_by
from .._runtime.compiled import kernel
from .block_state import BlockState

_VISITS = 4  # for each node, on average: later ones gain next to nothing
_TIE = 1e-9


class _Model(NamedTuple):
    """In nats, a node gains ``link`` for each link to a community, less ``chance`` for each that
    the degrees predict, plus the log of the community's size, and its ``pull`` if it stays."""

    links: CSR
    sent: Floats  # scaled as in Counts.chances
    received: Floats
    link: float
    chance: float
    pull: Floats


def settled(table: BlockState, rng: np.random.Generator, pull: Floats | None = None) -> Ints:
    """Move each node to its most probable community, under the model fitted to ``table``.

    A large community is the more probable, which absorbs dust. A node leaves its own only for a
    gain of more than its ``pull``. Labels keep their numbers, so some may go out of use.
    """
    cancellation.check()
    counts, labels = table.counts, table.labels
    pull = np.zeros(labels.size) if pull is None else pull
    model = _Model(counts.links, *counts.chances, *_weights(table), pull)
    return _move(model, labels, count_labels(labels), rng.permutation(labels.size))


def chance_to_stay(table: BlockState) -> Floats:
    """The probability of each node's own community among those it links to, given the others'."""
    counts, labels, (link, chance) = table.counts, table.labels, _weights(table)
    H = indicator_matrix(labels).T
    links = ((counts.edges + counts.edges.T) @ H + 1e-300 * H).tocoo()
    i, k = links.row, links.col
    is_own, (sent, received) = labels[i] == k, (x[i] for x in counts.chances)
    expected = sent * table.chances[1][k] + received * table.chances[0][k]
    gains = link * links.data - chance * (expected - 2 * is_own * sent * received)
    gains += np.log(np.maximum(np.bincount(labels)[k] - is_own, 0.1))
    own = sum_by(i, gains * is_own)
    return 1 / sum_by(i, np.exp(np.minimum(gains - own[i], 100)))


def _weights(table: BlockState) -> tuple[float, float]:
    inside, outside = rates(table)
    outside, copies = min(outside, inside * (1 - 1e-6)), table.counts.copies
    return math.log(inside / outside) / copies, (inside - outside) / copies


def rates(table: BlockState) -> tuple[float, float]:
    """Links inside communities, and between them, over those that the degrees predict."""
    total, within, expected = table.counts.total, table.within.sum(), table.expected.sum()
    expected = min(expected, total)  # known labels may join components
    return (within + 1) / (expected + 1), (total - within + 1) / (total - expected + 1)


@kernel
def _move(model: _Model, start: Ints, communities: int, order: Ints) -> Ints:
    """Visit each node, and again when a neighbour has moved."""
    n, links = start.size, model.links
    labels, queue, is_queued = start.copy(), order.copy(), np.ones(n, np.bool_)
    sent, received, size = np.zeros(communities), np.zeros(communities), np.zeros(communities)
    for i in range(n):
        sent[labels[i]] += model.sent[i]
        received[labels[i]] += model.received[i]
        size[labels[i]] += 1
    totals, listed, waiting = np.zeros(communities), np.zeros(communities + 1, np.int64), n
    for visit in range(_VISITS * n):
        if visit == waiting:
            break
        i = queue[visit % n]
        is_queued[i], own = False, labels[i]
        sent[own] -= model.sent[i]
        received[own] -= model.received[i]
        size[own] -= 1
        listed[0], found = own, 1
        for e in range(links.indptr[i], links.indptr[i + 1]):
            k = listed[found] = labels[links.indices[e]]
            found += totals[k] == 0 and k != own
            totals[k] += links.data[e]
        target, best = own, -np.inf
        for place in range(found):
            k = listed[place]
            chance = model.sent[i] * received[k] + model.received[i] * sent[k]
            gain = model.link * totals[k] - model.chance * chance + math.log(size[k] + 1e-100)
            totals[k] = 0.0
            if k == start[i]:
                gain += model.pull[i]
            if gain > best + _TIE:
                target, best = k, gain
        labels[i] = target
        sent[target] += model.sent[i]
        received[target] += model.received[i]
        size[target] += 1
        if target != own:
            for e in range(links.indptr[i], links.indptr[i + 1]):
                j = links.indices[e]
                if labels[j] != target and not is_queued[j]:
                    queue[waiting % n], is_queued[j] = j, True
                    waiting += 1
    return labels
