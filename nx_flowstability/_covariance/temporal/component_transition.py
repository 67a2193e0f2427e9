"""The product of one component's transition matrix ``T = exp(−x(I − M))`` with rows of an array.

``M`` is the component's block of ``M_k``, and x is the mean number of jumps in its interval. By
uniformization [1], ``T = exp(−x)·Σ_m (xM)ᵐ / m!``, which is summed by Horner's rule. No term is
negative, so even tiny entries stay accurate. There are two ways to use the series, and a count of
operations chooses between them:

- A small component forms ``T`` by scaling and squaring [2]: it sums the series for ``x / 2ˢ``,
  and squares the result s times.
- A large component applies the series to the rows themselves. That costs in proportion to its
  links, and not to the square of its size.

References
----------
.. [1] Jensen, "Markoff chains as an aid in the study of Markoff processes", Skandinavisk
   Aktuarietidskrift 36, 87–91 (1953).
.. [2] Moler and Van Loan, "Nineteen dubious ways to compute the exponential of a matrix,
   twenty-five years later", SIAM Review 45, 3–49 (2003).
"""

import math
from typing import NamedTuple

import numpy as np

from ..._runtime.arrays import Floats, Index, Ints
from ..._runtime.compiled import large_subroutine, subroutine
from .interval_components import IntervalComponents

_MAX_MEAN_JUMPS = 1e300  # keeps x finite
_MAX_UNSCALED_JUMPS = 256.0  # the series sums to exp(x), which up to here is far from overflowing
_MIN_TERM_PROBABILITY = 1e-17  # a smaller term is below the rounding error of the sum
_NEGLIGIBLE_PROBABILITY = 1e-100  # squaring skips smaller entries, whose powers would underflow


class MemberRows(NamedTuple):
    """The submatrix ``array[indices, :width]``, which has a row for each member of a component."""

    array: Floats
    indices: Ints
    width: int


class TransitionWorkspace(NamedTuple):
    """Scratch arrays for one pass over the components, at one Markov time.

    ``size`` is the number of members of the largest component.

    Attributes
    ----------
    transposed : bool
        Whether the pass multiplies by ``Tᵀ``, which moves distributions on in time, or by ``T``.
    stored_component : (1,) int array
        The component whose matrix is in ``T``, or −1. It is an array so that kernels can set it.
    T : (size, size) array
    buffer, second_buffer : arrays of ``size`` rows
    arange : (size,) int array
        0, 1, 2, …, since a subroutine cannot make that array itself.
    """

    transposed: bool
    stored_component: Ints
    T: Floats
    buffer: Floats
    second_buffer: Floats
    arange: Ints


def make_transition_workspace(
    components: IntervalComponents, n_columns: int, transposed: bool
) -> TransitionWorkspace:
    """Allocate a workspace for a pass over an array with ``n_columns`` columns."""
    # The arrays are not initialised, so the pages that are never used take no memory.
    size = int(np.diff(components.member_indptr).max())
    buffer, second_buffer = np.empty((2, size, max(n_columns, size)))
    return TransitionWorkspace(
        transposed=transposed,
        stored_component=np.full(1, -1),
        T=np.empty((size, size)),
        buffer=buffer,
        second_buffer=second_buffer,
        arange=np.arange(size),
    )


def transition_work(
    components: IntervalComponents, first: Index, after: Index, t: float, n_columns: int
) -> float:
    """Roughly the loop steps of :func:`apply_transition` for the components ``first:after``."""
    sizes = np.diff(components.member_indptr[first : after + 1])
    entries = np.diff(components.link_indptr[first : after + 1]) + sizes
    jumps = np.minimum(t * components.mean_jumps[first:after], 1e100)
    by_series = (10 + jumps) * entries * (4 + n_columns)
    forming = (4 + sizes) * (10 * entries + np.log2(2 + jumps) * sizes**2)
    by_squaring = forming + n_columns * sizes**2
    return float(np.minimum(by_series, by_squaring).sum())


@large_subroutine
def apply_transition(
    components: IntervalComponents,
    component: Index,
    t: float,
    rows: MemberRows,
    workspace: TransitionWorkspace,
) -> None:
    """Replace ``rows`` by ``T·rows``, or by ``Tᵀ·rows`` if the workspace says so.

    ``T`` is the transition matrix of ``component`` at Markov time ``t``. If it gets formed, it
    stays in the workspace for a second product with the same component.
    """
    size = rows.indices.size
    transposed = workspace.transposed

    if workspace.stored_component[0] != component:
        # Find how often x must be halved to be at most 1.
        x = min(t * components.mean_jumps[component], _MAX_MEAN_JUMPS)
        n_squarings = math.frexp(x)[1] if x > 1 else 0
        scaled_x = math.ldexp(x, -n_squarings)
        scaled_degree = _series_degree(scaled_x)

        # Apply the series to the rows themselves, if that takes fewer operations than forming T.
        if x <= _MAX_UNSCALED_JUMPS:
            degree = _series_degree(x) if n_squarings > 0 else scaled_degree
            n_links = components.link_indptr[component + 1] - components.link_indptr[component]
            cost_per_term = n_links + size  # for one column
            series_cost = degree * cost_per_term * rows.width
            dense_products_cost = (n_squarings * size + rows.width) * size * size
            forming_cost = scaled_degree * cost_per_term * size + dense_products_cost
            if series_cost < forming_cost:
                _apply_series(components, component, x, degree, rows, transposed, workspace)
                return

        # Form T: apply the scaled series to the identity matrix, and square the result.
        for i in range(size):
            for j in range(size):
                workspace.T[i, j] = 1.0 if i == j else 0.0
        identity = MemberRows(workspace.T, workspace.arange[:size], size)
        _apply_series(components, component, scaled_x, scaled_degree, identity, False, workspace)
        if n_squarings > 0:
            _square_stored_matrix(components, component, n_squarings, workspace)
        workspace.stored_component[0] = component

    # In T, a member that sends nothing has a row of the identity, so its row does not change.
    n_changed = size if transposed else components.n_senders[component]
    _multiply_by_stored_matrix(rows, n_changed, workspace)


@subroutine
def _series_degree(x: float) -> int:
    """Return the highest power of ``M`` that matters, for a Poisson number of jumps with mean x."""
    power = 0
    probability = math.exp(-x)
    # The first terms may be tiny too, so the search goes on until it is well past the mean.
    while power < 2 * x or probability > _MIN_TERM_PROBABILITY:
        power += 1
        probability *= x / power
    return power - 1


@large_subroutine
def _apply_series(
    components: IntervalComponents,
    component: Index,
    x: float,
    degree: Index,
    rows: MemberRows,
    transposed: bool,
    workspace: TransitionWorkspace,
) -> None:
    """Multiply ``rows`` in place by ``exp(−x)·Σ_m (xM)ᵐ / m!``, for m up to ``degree``.

    With ``transposed``, ``Mᵀ`` takes the place of ``M``.
    """
    array, indices, width = rows
    written_end = components.targets if transposed else components.sources
    read_end = components.sources if transposed else components.targets
    first_link = components.link_indptr[component]
    after_link = components.link_indptr[component + 1]

    # Horner's rule: total ← rows + (x / m)·M·total, for m from the degree down to 1. One round
    # before those only sets the total to the rows.
    total = workspace.buffer
    next_total = workspace.second_buffer
    for m in range(degree + 1, 0, -1):
        for i in range(indices.size):
            _set_scaled_row(next_total[i], 1.0, array[indices[i]], width)
        if m <= degree:
            for link in range(first_link, after_link):
                factor = x / m * components.probabilities[link]
                _add_scaled_row(next_total[written_end[link]], factor, total[read_end[link]], width)
        total, next_total = next_total, total

    n_changed = indices.size if transposed else components.n_senders[component]
    for i in range(n_changed):
        _set_scaled_row(array[indices[i]], math.exp(-x), total[i], width)


@large_subroutine
def _square_stored_matrix(
    components: IntervalComponents,
    component: Index,
    n_squarings: Index,
    workspace: TransitionWorkspace,
) -> None:
    """Square ``workspace.T`` in place, ``n_squarings`` times. Only the senders' rows change."""
    T = workspace.T
    square = workspace.buffer
    size = components.member_indptr[component + 1] - components.member_indptr[component]
    n_senders = components.n_senders[component]
    for _ in range(n_squarings):
        for i in range(n_senders):
            _set_scaled_row(square[i], 0.0, T[i], size)
            for j in range(size):
                if T[i, j] > _NEGLIGIBLE_PROBABILITY:
                    _add_scaled_row(square[i], T[i, j], T[j], size)
        # Scale each row to sum to 1, or else the error of that sum would double at every squaring.
        for i in range(n_senders):
            row_sum = 0.0
            for j in range(size):
                row_sum += square[i, j]
            _set_scaled_row(T[i], 1 / row_sum, square[i], size)


@large_subroutine
def _multiply_by_stored_matrix(
    rows: MemberRows, n_changed: Index, workspace: TransitionWorkspace
) -> None:
    """Replace the first ``n_changed`` of ``rows`` by those of ``T·rows``, or of ``Tᵀ·rows``."""
    array, indices, width = rows
    T = workspace.T
    product = workspace.buffer
    for i in range(n_changed):
        _set_scaled_row(product[i], T[i, i], array[indices[i]], width)
        for j in range(indices.size):
            probability = T[j, i] if workspace.transposed else T[i, j]
            if j != i and probability != 0:
                _add_scaled_row(product[i], probability, array[indices[j]], width)
    for i in range(n_changed):
        _set_scaled_row(array[indices[i]], 1.0, product[i], width)


@subroutine
def _add_scaled_row(out: Floats, factor: float, row: Floats, width: Index) -> None:
    """Do ``out[:width] += factor·row[:width]``."""
    for c in range(width):
        out[c] += factor * row[c]


@subroutine
def _set_scaled_row(out: Floats, factor: float, row: Floats, width: Index) -> None:
    """Do ``out[:width] = factor·row[:width]``."""
    for c in range(width):
        out[c] = factor * row[c]
