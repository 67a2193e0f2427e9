"""Uniformization (Jensen's method): products with ``T(t) = exp(−t(I − M))`` that never form ``T``.

A continuous-time walker makes a Poisson number of jumps, so [1]::

    T(t) = Σ_k Poisson(k; t)·Mᵏ

The series is truncated, and is applied to a block of a few columns by Horner's rule. Each term
costs one product of a sparse matrix with that dense block, and there are a little more than t
terms. No coefficient is negative, so the series itself causes no cancellation.

The test for convergence in time and the estimate of a product's cost are ours.

References
----------
.. [1] Jensen, "Markoff chains as an aid in the study of Markoff processes", Skandinavisk
   Aktuarietidskrift 36, 87–91 (1953).
"""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special

from .._network.csr import CSR, as_csr
from .._runtime import cancellation
from .._runtime.arrays import Bools, Floats, Ints
from .._runtime.compiled import kernel, subroutine
from .walk import Walk

ColumnBlock: TypeAlias = NDArray[Any]  # nodes × a few columns, of float32 or float64

# The Poisson tail that the series leaves out. Each is near the rounding error of a long sum.
_SINGLE_PRECISION_TAIL = 1e-5
_DOUBLE_PRECISION_TAIL = 1e-15

# The test for convergence doubles the time from the first of these, and gives up beyond the second.
# Each unit of time costs one sparse product.
_FIRST_CONVERGENCE_TIME = 32.0
MAX_UNIFORMIZATION_TIME = 5e4
_CONVERGENCE_TOLERANCE = 1e-12  # for values between 0 and 1, a little above their rounding error

_CACHE_LINE_BYTES = 64  # on most processors


def poisson_probabilities(t: float, tail: float = _DOUBLE_PRECISION_TAIL) -> Floats:
    """Return ``Poisson(k; t)`` for k = 0, 1, …, truncated and scaled to sum to 1.

    The terms that are left out sum to at most ``tail`` times the probability of any jump, so
    that a very short time is as accurate as any other. At least two terms are kept.
    """
    # Nine standard deviations above the mean, with a margin for small t, is beyond any tail used.
    jumps = np.arange(int(t + 9 * math.sqrt(t)) + 20)
    probabilities = np.exp(jumps * math.log(t) - t - special.gammaln(jumps + 1))

    at_least = np.cumsum(probabilities[::-1])[::-1]  # the probability of k jumps or more
    n_terms = max(np.count_nonzero(at_least > tail * at_least[1]), 2)
    kept = probabilities[:n_terms]
    return kept / kept.sum()


class SparsePlusRankOne(NamedTuple):
    """The (n, n) matrix ``links + column ⊗ row``."""

    links: CSR
    column: Floats
    row: Floats


@dataclass(frozen=True, eq=False)
class Uniformization:
    """Products with a walk's ``T(t)`` and with its transpose.

    A product is computed in the precision of the block that it is given, single or double.

    Attributes
    ----------
    matrix, transposed : SparsePlusRankOne
        ``M`` and ``Mᵀ``.
    p0 : (n,) array
        The initial distribution.
    """

    matrix: SparsePlusRankOne
    transposed: SparsePlusRankOne
    p0: Floats
    _distributions: dict[float, Floats] = field(default_factory=dict)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle without the cached distributions."""
        return Uniformization, (self.matrix, self.transposed, self.p0)

    @classmethod
    def of(cls, walk: Walk) -> "Uniformization":
        """Prepare the products for ``walk``."""
        matrix = SparsePlusRankOne(as_csr(walk.links), walk.alpha, walk.q)
        transposed = SparsePlusRankOne(as_csr(walk.links.tocsc()), walk.q, walk.alpha)
        return cls(matrix, transposed, walk.p0)

    def propagate(self, t: float, distributions: ColumnBlock) -> ColumnBlock:
        """Return ``T(t)ᵀ·distributions``: where the walkers of each column are after time t.

        The block and the result have shape (n, columns).
        """
        return _sum_poisson_series(self.transposed, t, distributions)

    def expected_values(self, t: float, values: ColumnBlock) -> ColumnBlock:
        """Return ``T(t)·values``: the mean value that a walker from each node finds after time t.

        The block and the result have shape (n, columns).
        """
        return _sum_poisson_series(self.matrix, t, values)

    def distribution(self, t: float) -> Floats:
        """Return ``p(t) = p0·T(t)``, with shape (n,). It is cached for a scan's later rounds."""
        if t not in self._distributions:
            self._distributions[t] = self.propagate(t, self.p0[:, None])[:, 0].copy()
        return self._distributions[t]

    def distribution_without_teleportation(self, t: float) -> Floats:
        """Return the part of ``p(t)`` whose walkers have never teleported, with shape (n,)."""
        links_only = self.transposed._replace(column=np.zeros_like(self.p0))
        return _sum_poisson_series(links_only, t, self.p0[:, None])[:, 0]

    def is_closed(self, labels: Ints) -> Bools:
        """Return, for each community, whether no link leaves it and none of its nodes teleports.

        ``labels`` has shape (n,), and is −1 for a node that is in no community.
        """
        links = self.matrix.links
        source_labels = np.repeat(labels, np.diff(links.indptr))
        left_by_link = source_labels[source_labels != labels[links.indices]]
        left_by_teleportation = labels[self.matrix.column > 0]

        # The labels are shifted by one, so that −1 can be counted and then dropped.
        shifted_labels = np.r_[left_by_link, left_by_teleportation] + 1
        n_exits = np.bincount(shifted_labels, minlength=labels.max() + 2)[1:]
        return n_exits == 0

    def convergence_time(self, last: float) -> float:
        """Return a time from which ``T(t)`` no longer changes, or ``last`` if that comes first.

        Longer times can be replaced by this one, which saves a product for each unit of time.
        The test compares ``T(t)·v`` with ``T(2t)·v`` for two random vectors v, and doubles t.

        Raises
        ------
        ValueError
            If neither is reached soon after ``MAX_UNIFORMIZATION_TIME``.
        """
        t = _FIRST_CONVERGENCE_TIME
        if last <= 2 * t:
            return last

        probes = np.random.default_rng(0).random((self.p0.size, 2))
        at_t = self.expected_values(t, probes)
        while 2 * t < last:
            at_twice_t = self.expected_values(t, at_t)
            if np.abs(at_twice_t - at_t).max() < _CONVERGENCE_TOLERANCE:
                return 2 * t
            if t > MAX_UNIFORMIZATION_TIME:
                raise ValueError(
                    f"The time {last:g} is too long to sample: the walk has not mixed after "
                    f'{2 * t:,.0f} jumps. Use shorter times, method="exact" or method="linear".'
                )
            t *= 2
            at_t = at_twice_t
        return last

    def product_cost(self, t: float, dtype: type = np.float64) -> float:
        """Estimate the bytes that a product with ``T(t)`` reads for each column of ``dtype``.

        Reading memory is what takes the time, so this serves as the cost of the product.
        """
        itemsize = np.dtype(dtype).itemsize
        # A term reads one number for each link, and passes over three blocks.
        numbers_per_term = self.matrix.links.data.size + 3 * self.p0.size
        # The series ends about 4 standard deviations above the mean in single precision, and about
        # 8 in double precision. Those happen to be the sizes of the two types in bytes.
        deviations = itemsize
        n_terms = t + 1 + deviations * math.sqrt(t) + deviations / 2
        return float(itemsize * numbers_per_term * n_terms)


class _HornerStep(NamedTuple):
    """The operands of ``out = coefficient·block + column ⊗ row_times_total + links·total``."""

    out: ColumnBlock  # (n, width)
    coefficient: float
    block: ColumnBlock  # (n, width)
    column: NDArray[Any]  # (n,)
    row_times_total: NDArray[Any]  # (width,), or empty if no walker teleports
    links: CSR  # (n, n)
    total: ColumnBlock  # (n, width): the result of the step before


def _sum_poisson_series(matrix: SparsePlusRankOne, t: float, block: ColumnBlock) -> ColumnBlock:
    """Return ``Σ_k Poisson(k; t)·matrixᵏ·block``, with the shape and type of ``block``."""
    n, n_columns = block.shape
    dtype = block.dtype
    padded_block = _empty_aligned_block(n, n_columns, dtype)
    padded_block[:, :n_columns] = block
    padded_block[:, n_columns:] = 0.0
    total = _empty_aligned_block(n, n_columns, dtype)
    next_total = _empty_aligned_block(n, n_columns, dtype)

    tail = _SINGLE_PRECISION_TAIL if dtype == np.float32 else _DOUBLE_PRECISION_TAIL
    coefficients = poisson_probabilities(t, tail)[::-1].astype(dtype)
    column = matrix.column.astype(dtype)
    row = matrix.row.astype(dtype)
    has_rank_one_term = column.any() and row.any()

    # Horner's rule, from the highest power down: total ← coefficient·block + matrix·total.
    np.multiply(padded_block, coefficients[0], out=total)
    for coefficient in coefficients[1:]:
        cancellation.check()
        row_times_total = row @ total if has_rank_one_term else np.empty(0, dtype)
        step = _HornerStep(
            next_total, coefficient, padded_block, column, row_times_total, matrix.links, total
        )
        _take_horner_step(step)
        total, next_total = next_total, total
    return total[:, :n_columns]


def _empty_aligned_block(n_rows: int, n_columns: int, dtype: Any) -> ColumnBlock:
    """Return an uninitialised block whose rows are padded and aligned to whole cache lines.

    A sparse product reads the rows in no order, and an aligned row takes the fewest lines to
    fetch. The block has at least ``n_columns`` columns. A single column is not padded.
    """
    if n_columns == 1:
        return np.empty((n_rows, 1), dtype=dtype)
    itemsize = np.dtype(dtype).itemsize
    numbers_per_line = _CACHE_LINE_BYTES // itemsize
    width = math.ceil(n_columns / numbers_per_line) * numbers_per_line

    # Allocate one line too many, and skip to the first address at which a line begins.
    buffer = np.empty(n_rows * width + numbers_per_line, dtype=dtype)
    bytes_to_next_line = -buffer.ctypes.data % _CACHE_LINE_BYTES
    first = bytes_to_next_line // itemsize
    return buffer[first : first + n_rows * width].reshape(n_rows, width)


@kernel
def _take_horner_step(step: _HornerStep) -> None:
    """Fill ``step.out``. The loop is a subroutine, where numba counts no references to rows."""
    _fill_horner_rows(step)


@subroutine
def _fill_horner_rows(step: _HornerStep) -> None:
    """Fill ``step.out`` one row at a time, so that the row stays in the cache for all its terms."""
    out, coefficient, block, column, row_times_total, links, total = step
    for i in range(column.size):
        out_row = out[i]
        block_row = block[i]
        for c in range(out_row.size):
            out_row[c] = coefficient * block_row[c]
        for c in range(row_times_total.size):
            out_row[c] += column[i] * row_times_total[c]
        _add_product_row(out, links, total, i)


def _add_product_row_in_numpy(out: ColumnBlock, links: CSR, block: ColumnBlock, i: int) -> None:
    """Add row i of ``links·block`` to ``out[i]``, in the precision of ``out``."""
    for link in range(links.indptr[i], links.indptr[i + 1]):
        weight = out.dtype.type(links.data[link])
        out[i] += weight * block[links.indices[link]]


def _add_product_row_unrolled(out: ColumnBlock, links: CSR, block: ColumnBlock, i: int) -> None:
    """Do the same as ``_add_product_row_in_numpy``, in loops that numba compiles well.

    The terms are added in the same order, so the two give the same bits.
    """
    indptr, indices, data = links
    out_row = out[i]
    link = indptr[i]
    end = indptr[i + 1]

    # The sum for a single column stays in a register.
    if out_row.size == 1:
        total = out_row[0]
        for each_link in range(link, end):
            total += out.dtype.type(data[each_link]) * block[indices[each_link], 0]
        out_row[0] = total
        return

    # Take four links at a time. The processor then fetches four rows of the block at once, and
    # loads and stores the output row a quarter as often.
    while link + 4 <= end:
        w0 = out.dtype.type(data[link])
        w1 = out.dtype.type(data[link + 1])
        w2 = out.dtype.type(data[link + 2])
        w3 = out.dtype.type(data[link + 3])
        row0 = block[indices[link]]
        row1 = block[indices[link + 1]]
        row2 = block[indices[link + 2]]
        row3 = block[indices[link + 3]]
        for c in range(out_row.size):
            # With `+=`, the four terms would be added to each other first, and round differently.
            out_row[c] = out_row[c] + w0 * row0[c] + w1 * row1[c] + w2 * row2[c] + w3 * row3[c]
        link += 4

    # Up to three links remain.
    while link < end:
        weight = out.dtype.type(data[link])
        row = block[indices[link]]
        for c in range(out_row.size):
            out_row[c] += weight * row[c]
        link += 1


# A kernel that runs as Python calls the first version, and a compiled kernel the second.
_add_product_row = subroutine(_add_product_row_in_numpy, compiled=_add_product_row_unrolled)
