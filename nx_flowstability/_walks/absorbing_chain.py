"""The linear systems of an absorbing Markov chain: ``(I − Q)·x = b`` and ``x·(I − Q) = b``.

``Q`` holds the transition probabilities among the transient nodes. What its row i lacks of 1 is
the *exit probability* of node i. The inverse of ``I − Q`` is the fundamental matrix [1], whose
entry (i, j) is the expected number of visits to j by a walker that starts on i.

Walkers may leave some set of nodes only very rarely. On such a *nearly closed set*, ``I − Q`` is
singular but for a tiny exit probability, which a subtraction would round away. So the eliminations
here never subtract. As in the Grassmann–Taksar–Heyman (GTH) algorithm [2], the diagonal entry
``1 − Q[i, i]`` is computed as the sum of the probabilities of all steps away from node i.

No single solver suits every graph: LU factors fill in on well-mixed graphs, and Krylov methods
stall on long paths. The following combination of standard methods is ours.

1. Nodes of low degree, as on paths and in trees, are removed by sparse GTH elimination.
2. If few nodes remain, their fundamental matrix is computed by dense, blockwise GTH elimination.
3. Otherwise the system is solved by BiCGSTAB (see ``krylov``). One node of each nearly closed set
   is kept out of the iteration, and is solved for through a dense Schur complement.

References
----------
.. [1] Kemeny and Snell, "Finite Markov Chains", Van Nostrand (1960).
.. [2] Grassmann, Taksar and Heyman, "Regenerative analysis and steady state distributions for
   Markov chains", Operations Research 33, 1107–1116 (1985).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
from scipy import sparse

from .._runtime import cancellation
from .._runtime.arrays import Bools, Floats, Ints, sum_by
from .._runtime.warn import warn
from .krylov import KrylovSolver
from .reachability import TRANSIENT, closed_classes

# Up to this many nodes, even the whole fundamental matrix is quick to compute.
_MAX_DENSE_NODES = 400
# The largest dense array (128 MiB) that may be made to deal with nearly closed sets.
_MAX_DENSE_ENTRIES = 2**24
# Each nearly closed set costs an iterative solve. With fewer nodes per set, Q is inverted.
_MIN_NODES_PER_SET = 20
# Each round of sparse elimination copies the matrix, so it must remove enough nodes to pay.
_MIN_ELIMINATED_NODES = 20
_MAX_ELIMINATION_ROUNDS = 40
# A step is weak if its probability is below this share of that of its node's likeliest step.
# If a set can be left by stronger steps than that, iterating still keeps five digits.
_WEAK_STEP_RATIO = 1e-6
# Expected visits are capped at a finite number, so that a probability of 0 times them is 0.
_MAX_VISITS = 1e300
# A dense block of up to this many nodes is inverted too quickly to need a check for Ctrl-C.
_MAX_UNINTERRUPTED_NODES = 256

Solve = Callable[[Floats], Floats]  # from b to x, both of shape (n, columns)


@dataclass(frozen=True)
class _EliminationRound:
    """What substitution needs to know of e eliminated nodes and the r nodes that remained.

    No two of the eliminated nodes are adjacent, so their block of ``I − Q`` is diagonal. For a
    transposed system, the two sparse blocks are those of ``Qᵀ``.
    """

    is_eliminated: Bools  # (e + r,)
    diagonal: Floats  # (e, 1)
    eliminated_to_rest: sparse.csr_array  # (e, r)
    rest_to_eliminated: sparse.csr_array  # (r, e)


class AbsorbingChain:
    """An absorbing Markov chain, prepared for solving ``(I − Q)·x = b`` with many ``b``.

    Parameters
    ----------
    Q : (n, n) sparse array
        The transition probabilities among the transient nodes.
    exit_probability : (n,) array
        What each row of ``Q`` lacks of 1. Every node must have a path to an exit.
    transposed : bool
        Whether to solve ``(I − Q)ᵀ·x = b`` instead. If ``b`` is where walkers start, then ``x``
        is their expected number of visits to each node.
    componentwise : bool
        Whether the small entries of ``x`` must have the same relative accuracy as the large ones.
    """

    def __init__(
        self,
        Q: sparse.csr_array,
        exit_probability: Floats,
        transposed: bool,
        componentwise: bool = False,
    ) -> None:
        Q = _off_diagonal(Q)
        self._rounds: list[_EliminationRound] = []
        while Q.shape[0] > _MAX_DENSE_NODES and len(self._rounds) < _MAX_ELIMINATION_ROUNDS:
            is_eliminated = _choose_nodes_to_eliminate(Q)
            if is_eliminated.sum() < _MIN_ELIMINATED_NODES:
                break
            Q, exit_probability, elimination = _eliminate(
                Q, exit_probability, is_eliminated, transposed
            )
            self._rounds.append(elimination)
            cancellation.check()
        self._solve_rest = _choose_solver(Q, exit_probability, transposed, componentwise)

    @classmethod
    def within(cls, chain: sparse.csr_array, nodes: Ints, transposed: bool = False) -> Self:
        """Return the walk by the stochastic matrix ``chain``, absorbed when it leaves ``nodes``."""
        rows = chain[nodes]
        outside = np.ones(chain.shape[0])
        outside[nodes] = 0
        return cls(rows[:, nodes], rows @ outside, transposed)

    def solve(self, b: Floats) -> Floats:
        """Return ``x`` for a non-negative ``b``. Both have shape (n, columns)."""
        # Forward substitution passes the eliminated nodes' part of b on to the other nodes.
        partial_solutions = []
        for elimination in self._rounds:
            is_eliminated = elimination.is_eliminated
            partial_solutions.append(b[is_eliminated] / elimination.diagonal)
            b = b[~is_eliminated] + elimination.rest_to_eliminated @ partial_solutions[-1]

        x = self._solve_rest(b) if b.any() else b

        # Back substitution recovers the eliminated nodes' part of x, from the last round back.
        for elimination in reversed(self._rounds):
            is_eliminated = elimination.is_eliminated
            from_rest = elimination.eliminated_to_rest @ x / elimination.diagonal
            extended = np.empty((is_eliminated.size, x.shape[1]))
            extended[is_eliminated] = partial_solutions.pop() + from_rest
            extended[~is_eliminated] = x
            x = extended
        return x


def _off_diagonal(Q: sparse.csr_array) -> sparse.csr_array:
    """Return ``Q`` without its diagonal, which GTH elimination never reads."""
    return (Q - sparse.diags_array(Q.diagonal(), shape=Q.shape)).tocsr()


def _choose_nodes_to_eliminate(Q: sparse.csr_array) -> Bools:
    """Mark an independent set of nodes whose elimination adds no more entries than it removes."""
    n = Q.shape[0]
    out_degree = np.diff(Q.indptr).astype(np.int64)
    in_degree = np.bincount(Q.indices, minlength=n)
    is_chosen = out_degree * in_degree <= out_degree + in_degree

    # Of two adjacent candidates, drop the one with the lower priority. Random priorities keep a
    # fixed share of the nodes of a path, where priorities in node order would keep only one.
    all_sources = np.repeat(np.arange(n), out_degree)
    joins_candidates = is_chosen[all_sources] & is_chosen[Q.indices]
    sources = all_sources[joins_candidates]
    targets = Q.indices[joins_candidates]
    priority = np.random.default_rng(0).permutation(n)
    dropped = np.where(priority[sources] < priority[targets], sources, targets)
    is_chosen[dropped] = False
    return is_chosen


def _eliminate(
    Q: sparse.csr_array, exit_probability: Floats, is_eliminated: Bools, transposed: bool
) -> tuple[sparse.csr_array, Floats, _EliminationRound]:
    """Remove an independent set of nodes, and replace each path through one by a direct step.

    ``Q`` has no diagonal. Returns ``Q`` and the exit probabilities of the chain on the remaining
    nodes, and the record from which the removed nodes are solved for.
    """
    remains = ~is_eliminated
    diagonal = (Q.sum(axis=1) + exit_probability)[is_eliminated]
    rest_rows = Q[remains]
    eliminated_to_rest = Q[is_eliminated][:, remains]
    rest_to_eliminated = rest_rows[:, is_eliminated]

    multipliers = rest_to_eliminated @ sparse.diags_array(1 / diagonal)
    reduced_Q = _off_diagonal(rest_rows[:, remains] + multipliers @ eliminated_to_rest)
    reduced_exit = exit_probability[remains] + multipliers @ exit_probability[is_eliminated]

    if transposed:
        blocks = (rest_to_eliminated.T.tocsr(), eliminated_to_rest.T.tocsr())
    else:
        blocks = (eliminated_to_rest, rest_to_eliminated)
    return reduced_Q, reduced_exit, _EliminationRound(is_eliminated, diagonal[:, None], *blocks)


def _choose_solver(
    Q: sparse.csr_array, exit_probability: Floats, transposed: bool, componentwise: bool
) -> Solve:
    """Return a solver for the chain that sparse elimination has left. ``Q`` has no diagonal."""
    n = exit_probability.size
    if n <= _MAX_DENSE_NODES:
        return _dense_solver(Q.toarray(), exit_probability, transposed)

    references = _references_of_nearly_closed_sets(Q, exit_probability)
    n_sets = references.size
    if n_sets > 0:
        if n**2 <= _MAX_DENSE_ENTRIES and n < _MIN_NODES_PER_SET * n_sets:
            return _dense_solver(Q.toarray(), exit_probability, transposed)
        if n * n_sets <= _MAX_DENSE_ENTRIES:
            return _schur_complement_solver(Q, exit_probability, references, transposed)
        warn(
            f"{n_sets:,} parts of the network are joined only by links a million times "
            "weaker than their own, so the walk's limit may be imprecise. Remove such links."
        )

    diagonal = Q.sum(axis=1) + exit_probability
    return KrylovSolver(Q.T.tocsr() if transposed else Q, diagonal, componentwise).solve


def _dense_solver(Q: Floats, exit_probability: Floats, transposed: bool) -> Solve:
    """Return a solver that multiplies by the fundamental matrix of the dense ``Q``."""
    inverse = fundamental_matrix(Q, exit_probability)
    return partial(np.matmul, inverse.T if transposed else inverse)


def fundamental_matrix(Q: Floats, exit_probability: Floats) -> Floats:
    """Return ``(I − Q)⁻¹`` with every entry to full relative precision.

    This is recursive 2 × 2 block inversion, with the diagonal computed as in the GTH algorithm.
    ``Q`` and the result have shape (n, n), and ``exit_probability`` has shape (n,).
    """
    n = exit_probability.size
    if n <= 1:
        return np.diag(1 / np.maximum(exit_probability, 1 / _MAX_VISITS))
    if n > _MAX_UNINTERRUPTED_NODES:
        cancellation.check()
    a = slice(n // 2)
    b = slice(n // 2, None)

    # Invert the first half of the nodes, counting a step into the second half as an exit.
    visits_in_a = fundamental_matrix(Q[a, a], exit_probability[a] + Q[a, b].sum(axis=1))
    entry_into_b = visits_in_a @ Q[a, b]  # where a walker from a first enters b
    excursion_visits = Q[b, a] @ visits_in_a  # the visits to a between one step in b and the next

    # Invert the Schur complement, which is the chain as seen only while it is in the second half.
    visits_in_b = fundamental_matrix(
        Q[b, b] + Q[b, a] @ entry_into_b,
        exit_probability[b] + excursion_visits @ exit_probability[a],
    )

    visits = np.empty(Q.shape)
    visits[b, b] = visits_in_b
    visits[a, b] = entry_into_b @ visits_in_b
    with np.errstate(over="ignore"):
        visits[b, a] = visits_in_b @ excursion_visits
        visits[a, a] = visits_in_a + visits[a, b] @ excursion_visits
    return np.minimum(visits, _MAX_VISITS, out=visits)


def _references_of_nearly_closed_sets(Q: sparse.csr_array, exit_probability: Floats) -> Ints:
    """Return one much visited node of each set that only weak steps leave. Q has no diagonal."""
    n = exit_probability.size
    sources = np.repeat(np.arange(n), np.diff(Q.indptr))
    likeliest_step = exit_probability.copy()
    np.maximum.at(likeliest_step, sources, Q.data)
    threshold = likeliest_step * _WEAK_STEP_RATIO

    is_strong = Q.data >= threshold[sources]
    has_exit = exit_probability > 0
    has_strong_exit = has_exit & (exit_probability >= threshold)
    if is_strong.all() and np.array_equal(has_strong_exit, has_exit):
        return np.zeros(0, dtype=np.int64)

    # The sets are the closed classes of the graph of strong steps. In that graph an exit is a step
    # to an extra node n, whose own class is left out.
    strong_sources = np.r_[sources[is_strong], np.flatnonzero(has_strong_exit)]
    strong_targets = np.r_[Q.indices[is_strong], np.full(has_strong_exit.sum(), n)]
    strong_steps = sparse.csr_array(
        (np.ones(strong_targets.size), (strong_sources, strong_targets)), shape=(n + 1, n + 1)
    )
    nearly_closed_set = closed_classes(strong_steps)[:n]
    inflow = sum_by(Q.indices, Q.data, n)
    return most_visited_nodes(nearly_closed_set, inflow)


def most_visited_nodes(closed_class: Ints, visits: Floats) -> Ints:
    """Return the node with the most ``visits`` in each class. Both arguments have shape (n,)."""
    nodes = np.flatnonzero(closed_class != TRANSIENT)
    ranked = nodes[np.lexsort((-visits[nodes], closed_class[nodes]))]
    is_first_of_class = np.diff(closed_class[ranked], prepend=-1) > 0
    return ranked[is_first_of_class]


def _schur_complement_solver(
    Q: sparse.csr_array, exit_probability: Floats, references: Ints, transposed: bool
) -> Solve:
    """Return a solver for a chain whose nearly closed sets each hold one of ``references``.

    A chain that is also absorbed at the reference nodes has no nearly closed set, so it can be
    solved by iteration. Its Schur complement is a small chain among the reference nodes, which is
    inverted without subtraction.
    """
    others = np.setdiff1d(np.arange(exit_probability.size), references)
    to_references = Q[others][:, references]
    from_references = Q[references][:, others]
    inner_chain = AbsorbingChain(
        Q[others][:, others],
        exit_probability[others] + to_references.sum(axis=1),
        transposed,
        componentwise=True,
    )

    # `response` (others × references) is how x on the other nodes depends on x on the references.
    # `coupling` (references × others) is how the references' equations depend on the other nodes.
    # A walker from a reference node may pass through other nodes to a reference node, which is an
    # indirect step, or to an exit, which is an indirect exit.
    if transposed:
        response = inner_chain.solve(from_references.T.toarray())
        coupling = to_references.T
        indirect_steps = (coupling @ response).T
        indirect_exit = exit_probability[others] @ response
    else:
        response = inner_chain.solve(to_references.toarray())
        coupling = from_references
        indirect_steps = coupling @ response
        indirect_exit = coupling @ inner_chain.solve(exit_probability[others, None])[:, 0]
    solve_references = _dense_solver(
        Q[references][:, references] + indirect_steps,
        exit_probability[references] + indirect_exit,
        transposed,
    )

    def solve(b: Floats) -> Floats:
        inner_solution = inner_chain.solve(b[others])
        x = np.empty(b.shape)
        x[references] = solve_references(b[references] + coupling @ inner_solution)
        x[others] = inner_solution + response @ x[references]
        return x

    return solve
