"""The block model in which communities only differ from chance by linking among themselves.

Its likelihood is directed modularity at some resolution γ (Newman, Phys. Rev. E 94, 052315):

    Σ_k E[k, k] − γ·sent[k]·received[k] / total
"""

import math
from typing import NamedTuple

import numpy as np

from .._network.compressed import Compressed
from .._partitions.labels import canonical, count, of_groups
from .._runtime import interrupt
from .._runtime.arrays import Floats, Ints, sum_by
from .._runtime.compiled import kernel
from .counts import Counts
from .graphs import summed
from .table import Table

_VISITS = 4  # for each node, on average, in one call of the kernel: later ones gain next to nothing
_TIE = 1e-9


class Groups(NamedTuple):
    """Nodes, or groups of them, with the counts between them in both directions together."""

    links: Compressed
    sent: Floats  # scaled as in Counts.chances
    received: Floats


class Rule(NamedTuple):
    """A node gains its links to a community, less ``resolution`` times those due to chance,
    plus ``prior`` times the log of the community's size."""

    resolution: float
    prior: float = 0.0
    pairs_up: bool = False  # only nodes that are still alone move


def regrouped(counts: Counts, labels: Ints, resolution: float, rng: np.random.Generator) -> Ints:
    """Raise the modularity from ``labels``, moving nodes and then clusters of them, as Leiden."""
    groups, rule = Groups(counts.links, *counts.chances), Rule(resolution)
    home = np.arange(labels.size)
    while True:
        interrupt.check()
        n, order = labels.size, rng.permutation(labels.size)
        labels = canonical(_move(groups, rule, labels, np.zeros(n, np.int64), order))
        if count(labels) == n:
            return canonical(labels[home])
        clusters = _move(groups, rule._replace(pairs_up=True), np.arange(n), labels, order)
        clusters = canonical(clusters)
        if count(clusters) > 0.9 * n or n < home.size // 8:
            clusters = labels
        links = summed(groups.links, clusters, count(clusters))
        groups = Groups(links, sum_by(clusters, groups.sent), sum_by(clusters, groups.received))
        labels, home = of_groups(labels, clusters), clusters[home]


def settled(table: Table, rng: np.random.Generator) -> Ints:
    """Move each node to its most probable community, under the model fitted to ``table``.

    A large community is the more probable, which absorbs dust.
    """
    counts, labels = table.counts, table.labels
    resolution, evidence = fitted(table)
    rule = Rule(resolution, counts.copies / evidence)
    groups, order = Groups(counts.links, *counts.chances), rng.permutation(labels.size)
    return canonical(_move(groups, rule, labels, np.zeros_like(labels), order))


def fitted(table: Table) -> tuple[float, float]:
    """The resolution at which modularity is the likelihood, and the nats that one link is worth."""
    total, within, expected = table.counts.total, table.within.sum(), table.expected.sum()
    inside, outside = (within + 1) / (expected + 1), (total - within + 1) / (total - expected + 1)
    evidence = math.log(inside / outside)
    return ((inside - outside) / evidence, evidence) if evidence > 1e-6 else (1.0, 1e-6)


@kernel
def _move(groups: Groups, rule: Rule, start: Ints, fence: Ints, order: Ints) -> Ints:
    """Visit each node, and again when a neighbour has moved. None leaves its ``fence``."""
    n, links = start.size, groups.links
    labels, queue, is_queued = start.copy(), order.copy(), np.ones(n, np.bool_)
    sent, received, size = np.zeros(n), np.zeros(n), np.zeros(n, np.int64)
    for i in range(n):
        sent[labels[i]] += groups.sent[i]
        received[labels[i]] += groups.received[i]
        size[labels[i]] += 1
    spare, spares = np.zeros(n, np.int64), 0
    for k in range(n):
        spare[spares] = k
        spares += size[k] == 0
    totals, listed, waiting = np.zeros(n), np.zeros(n + 1, np.int64), n
    for visit in range(_VISITS * n):
        if visit == waiting:
            break
        i = queue[visit % n]
        is_queued[i], own = False, labels[i]
        if rule.pairs_up and size[own] > 1:
            continue
        out, inward = rule.resolution * groups.sent[i], rule.resolution * groups.received[i]
        sent[own] -= groups.sent[i]
        received[own] -= groups.received[i]
        size[own] -= 1
        listed[0], found = own, np.int64(1)
        for e in range(links.starts[i], links.starts[i + 1]):
            j = links.indices[e]
            if j != i and fence[j] == fence[i]:
                listed[found] = labels[j]
                found += totals[labels[j]] == 0 and labels[j] != own
                totals[labels[j]] += links.values[e]
        target, best = own, -np.inf
        for place in range(found):
            k = listed[place]
            gain = totals[k] - out * received[k] - inward * sent[k]
            totals[k] = 0.0
            if rule.prior > 0:
                gain += rule.prior * math.log(size[k] + 1e-100)
            if gain > best + _TIE:
                target, best = k, gain
        if best < -_TIE and rule.prior == 0 and size[own] > 0:
            spares -= 1
            target = spare[spares]
        labels[i] = target
        sent[target] += groups.sent[i]
        received[target] += groups.received[i]
        size[target] += 1
        if target == own or rule.pairs_up:
            continue
        spare[spares] = own
        spares += size[own] == 0
        for e in range(links.starts[i], links.starts[i + 1]):
            j = links.indices[e]
            if labels[j] != target and not is_queued[j]:
                queue[waiting % n], is_queued[j] = j, True
                waiting += 1
    return labels
