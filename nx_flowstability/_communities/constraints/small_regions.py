"""Which small components stay communities of under ``min_size`` nodes, when it matters.

A closed community may be smaller than ``min_size``. That spares nodes for the other communities,
but uses up one of ``n_communities`` and wastes room under ``max_size``. In general the choice is
a bin-packing problem, so it is solved as an integer program, whose size depends on ``min_size``
and on the number of different sizes of components, but not on the number of components.

An *item* is a smallest region of under ``min_size`` nodes with at most one known label. A *bin* is
a closed community of such items. In the arc-flow formulation of bin packing, a bin is a path
through states (nodes so far, whether one has a label), and each arc adds an item of one kind.
With e bins that hold T nodes and l labels, the other nodes must form c communities, where

    c · min_size + surplus ≤ n_nodes − T ≤ c · max_size,
    c ≥ n_labels − l,   and   c + e = n_communities.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..._runtime.arrays import Bools, Ints

_EMPTY = 0  # the state of a bin without items. A state is 2 · (number of nodes) + (has a label).
_INFEASIBLE = 2  # the status of scipy.optimize.milp


class RegionProblem(NamedTuple):
    """The items, and the terms of the inequalities in the module's docstring."""

    sizes: Ints  # (n_items,)
    has_label: Bools  # (n_items,)
    n_nodes: int
    n_labels: int
    surplus: int  # the known nodes beyond min_size, summed over the labels
    n_communities: int | None
    min_size: int
    max_size: int


class _Arcs(NamedTuple):
    """The arcs, by rising ``start``. Each is of shape (n_arcs,)."""

    start: Ints
    end: Ints
    kind: Ints  # the position of its item's kind among all kinds


def pack_small_regions(problem: RegionProblem) -> Ints | None:
    """Each item's bin, or −1 if it joins the other nodes. None if there is no solution."""
    kinds, kind_of_item = np.unique(2 * problem.sizes + problem.has_label, return_inverse=True)
    supply = np.bincount(kind_of_item)

    # Usually one item in each bin will do.
    arcs = _list_arcs(kinds, np.array([_EMPTY]), problem.min_size)
    flow = _solve(problem, arcs, kinds, supply)

    # Fuller bins only help towards a given number: they use up less of it, and waste less room.
    if flow is None and problem.n_communities is not None:
        n_states = 2 * min(problem.min_size, int(problem.sizes.sum()))
        arcs = _list_arcs(kinds, np.arange(n_states), problem.min_size)
        flow = _solve(problem, arcs, kinds, supply)
    return None if flow is None else _bins_of_flow(arcs, flow, kind_of_item)


def _list_arcs(kinds: Ints, states: Ints, min_size: int) -> _Arcs:
    """The ways to add an item to a bin in one of the ``states``. A kind is coded as a state is."""
    start = np.repeat(states, kinds.size)
    kind = np.tile(np.arange(kinds.size), states.size)
    end = start + kinds[kind]
    has_two_labels = (start % 2 == 1) & (kinds[kind] % 2 == 1)
    is_allowed = ~has_two_labels & (end // 2 < min_size)
    return _Arcs(start[is_allowed], end[is_allowed], kind[is_allowed])


def _solve(problem: RegionProblem, arcs: _Arcs, kinds: Ints, supply: Ints) -> Ints | None:
    """The number of bins along each arc, or None. The last variable of the program is c."""
    from scipy.optimize import LinearConstraint, milp  # which is slow to import, and seldom needed

    n_arcs = arcs.start.size
    columns = np.arange(n_arcs)

    def incidence(rows: Ints, n_rows: int) -> sparse.csr_array:
        ends = (rows.astype(np.int32), columns.astype(np.int32))
        return sparse.csr_array((np.ones(n_arcs), ends), shape=(n_rows, n_arcs + 1))

    # No more bins leave a state than reach it, and no more items are used than there are.
    n_states = int(max(arcs.end.max(), arcs.start.max())) + 1
    balance = incidence(arcs.end, n_states) - incidence(arcs.start, n_states)
    conditions = [
        LinearConstraint(balance[_EMPTY + 1 :], lb=0),
        LinearConstraint(incidence(arcs.kind, kinds.size), ub=supply),
    ]

    n_bins = np.append(arcs.start == _EMPTY, 0)
    packed_nodes = np.append(kinds[arcs.kind] // 2, 0)
    packed_labels = np.append(kinds[arcs.kind] % 2, 0)
    c = np.append(np.zeros(n_arcs), 1)
    conditions += [
        LinearConstraint(c + packed_labels, lb=problem.n_labels),
        LinearConstraint(c * problem.min_size + packed_nodes, ub=problem.n_nodes - problem.surplus),
        LinearConstraint(c * problem.max_size + packed_nodes, lb=problem.n_nodes),
    ]
    # Components stay apart where they can, but a given number is spent on the rest of the network.
    cost = -n_bins
    if problem.n_communities is not None:
        k = problem.n_communities
        conditions.append(LinearConstraint(c + n_bins, lb=k, ub=k))
        cost = n_bins

    solution = milp(cost, constraints=conditions, integrality=np.ones(n_arcs + 1))
    if solution.status == _INFEASIBLE:
        return None
    if not solution.success:
        raise RuntimeError(f"SciPy's milp could not decide the constraints: {solution.message}")
    return solution.x[:n_arcs].round().astype(np.int64)


def _bins_of_flow(arcs: _Arcs, flow: Ints, kind_of_item: Ints) -> Ints:
    """Follow the flow from the empty state, and give each bin actual items."""
    unused = defaultdict(list)
    for item, kind in enumerate(kind_of_item.tolist()):
        unused[kind].append(item)
    bins_in_state = defaultdict(list)
    bins_in_state[_EMPTY] = list(range(flow[arcs.start == _EMPTY].sum()))

    bin_of_item = np.full(kind_of_item.size, -1)
    for start, end, kind in np.repeat(np.column_stack(arcs), flow, axis=0).tolist():
        number = bins_in_state[start].pop()
        bin_of_item[unused[kind].pop()] = number
        bins_in_state[end].append(number)
    return bin_of_item
