"""How probable each node's community is, by sampling partitions of the block model.

Holding the other nodes fixed would be too sure: a node is only as well placed as the neighbours
that vouch for it. So all nodes move, one at a time and at random (Gibbs sampling), and a node's
confidence is how often it is then found with the most of its given community.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from .._blocks.candidates import NOMINEES, nominate, redrawn
from .._blocks.counts import Counts, as_counts
from .._blocks.live_table import has_room
from .._blocks.score import (
    Graph,
    Model,
    Node,
    Room,
    graph_of,
    model_of,
    node_at,
    room_for,
    score,
    shift,
)
from .._network.network import Network
from .._partitions.labels import count, meet, of_groups
from .._runtime import interrupt
from .._runtime.arrays import Bools, Floats, Index, Ints, reciprocal, sum_by
from .._runtime.checks import draw_seed
from .._runtime.compiled import kernel, step

_ALL = 24  # communities up to which all are candidates for every node
_STRANGERS = 6  # beyond that, so many drawn at random stand for those that are not nominated
_WORK = 1.5e7  # edges × candidates, over all sweeps, within these bounds on their number:
_SWEEPS = 16, 160


class _Chain(NamedTuple):
    """By node: the community it was given, where most of that is now, and the chance of that."""

    given: Ints
    home: Ints
    chance: Floats
    is_linked: Bools


def node_confidence(network: Network, given: Ints, seed: Any) -> Floats:
    """For each node, the probability that it belongs with the most of its community."""
    counts, rng = as_counts(network).for_communities(), np.random.default_rng(abs(draw_seed(seed)))
    is_closed = _is_closed(counts, given)
    free = np.flatnonzero(~is_closed)
    if free.size == 0 or counts.total == 0:
        return np.where(is_closed, 1.0, 1 / max(count(given), 2))
    communities, labels = count(given), given
    graph, room = graph_of(counts, given, 0 * given), room_for(communities)
    chain = _Chain(given, given.copy(), np.ones(given.size), counts.linked)
    work = (counts.edges.nnz + given.size) * min(communities, _ALL)
    sweeps, total = int(np.clip(_WORK / work, *_SWEEPS)), np.zeros(given.size)
    for sweep in range(-sweeps // 4, sweeps):  # the first ones only forget the start
        interrupt.check()
        model = model_of(graph, labels, communities)
        _sweep(graph, model, room, chain, rng.permutation(free), int(rng.integers(2**62)))
        labels = model.labels
        chain.home[:] = _most_common(given, labels, counts.linked)[given]
        total += chain.chance * (sweep >= 0)
    return np.minimum(total / sweeps, _ceiling(counts))


def _is_closed(counts: Counts, labels: Ints) -> Bools:
    """Whether a node's community is just one component, which has lost no link."""
    cells = meet(labels, counts.component)
    size, lost = np.bincount(cells), sum_by(cells, counts.lost_out + counts.lost_in)
    is_community = size[cells] == np.bincount(labels)[labels]
    is_component = size[cells] == np.bincount(counts.component)[counts.component]
    return is_community & is_component & (lost[cells] == 0)


def _ceiling(counts: Counts) -> Floats:
    """The model takes lost links to be like those seen, which a few seen ones cannot show.

    After d links that all agree, the chance that most of a node's links do not is 2^−(d + 1),
    from a flat prior. That doubt counts by the share of its links that the node has lost.
    """
    seen, whole = np.add(*counts.degrees), counts.whole_degrees[1]
    return 1 - (whole - seen) * reciprocal(whole) * 0.5 ** (seen + 1)


def _most_common(given: Ints, labels: Ints, is_linked: Bools) -> Ints:
    """For each given community, the label that most of its nodes have. A lone node's is its own."""
    cells = meet(given, labels)
    order = np.argsort(np.bincount(cells, is_linked), kind="stable")[::-1]
    first = order[np.unique(of_groups(given, cells)[order], return_index=True)[1]]
    is_lone = np.bincount(given) == 1
    return np.where(is_lone, np.arange(is_lone.size), of_groups(labels, cells)[first])


@step
def _list(
    graph: Graph, model: Model, chain: _Chain, node: Node, listed: Ints, draw: Index
) -> Index:
    """The node's own communities, its nominees, and then strangers: those of random nodes."""
    i, labels = node.number, model.labels
    listed[0], listed[1] = labels[i], chain.home[i]
    for place in range(2, listed.size):
        draw = redrawn(draw)
        listed[place] = labels[(draw >> 20) % labels.size]
    if chain.is_linked[i]:
        draw = nominate(graph, labels, node, listed[2 : 2 + NOMINEES], draw)
    return draw


@step
def _visit(
    graph: Graph, model: Model, room: Room, chain: _Chain, i: Index, listed: Ints, draw: Index
) -> Index:
    """Draw a community for node i by its score, and note the chance that its home had."""
    labels, blocks, node = model.labels, model.blocks, node_at(graph, model.labels, i, room)
    if not has_room(model.table, node.out.counts.size + node.inward.counts.size):
        return draw
    are_all = blocks.size <= _ALL
    if not are_all:
        draw = _list(graph, model, chain, node, listed, draw)
    if chain.is_linked[i]:
        shift(graph, model, node, labels[i], -1.0)
    top, total, at_home, drawn = -np.inf, 0.0, 0.0, labels[i]
    for place in range(listed.size):
        k, is_stranger = listed[place], not are_all and place >= 2 + NOMINEES
        if blocks[k].visit == i + 1 or not (blocks[k].size > 0 or k == chain.given[i]):
            continue
        value = score(graph, model, node, k)
        if is_stranger:  # drawn by its size, so it stands for an equal share of all the nodes
            value += math.log(labels.size / _STRANGERS / max(blocks[k].size, 1.0))
        else:
            blocks[k].visit = i + 1
        if value > top:
            total, at_home = total * math.exp(top - value), at_home * math.exp(top - value)
            top = value
        weight, draw = math.exp(value - top), redrawn(draw)
        total += weight
        at_home += weight * (k == chain.home[i])
        if draw * total < weight * 2.0**63:
            drawn = k
    chain.chance[i] = at_home / total
    if chain.is_linked[i]:
        labels[i] = drawn
        shift(graph, model, node, drawn, 1.0)
    return draw


@kernel
def _sweep(graph: Graph, model: Model, room: Room, chain: _Chain, order: Ints, draw: Index) -> None:
    communities = model.blocks.size
    listed = np.arange(communities if communities <= _ALL else 2 + NOMINEES + _STRANGERS)
    for i in order:
        draw = _visit(graph, model, room, chain, i, listed, draw)
