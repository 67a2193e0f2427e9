"""One step's ``T = exp(−x(I − M))``, applied to some rows of an array.

A small step forms ``T``. A large one sums the series on the rows themselves, which costs by its
links and not by its members squared. No term is negative, so small entries stay accurate.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._runtime.arrays import Floats, Index, Ints
from ..._runtime.compiled import large_subroutine, subroutine
from .steps import Steps

_LONGEST_SERIES = 256.0  # the largest x whose terms are far from overflowing


class Rows(NamedTuple):
    """Some rows of an array, and how many of their columns count."""

    array: Floats
    places: Ints
    width: int


class Room(NamedTuple):
    """Space for one pass through the steps, at one Markov time."""

    along: bool  # whether rows are masses that go along the edges, or values that come back
    formed: Ints  # one number: the step whose T this is
    T: Floats
    one: Floats
    other: Floats
    counting: Ints  # 0, 1, 2, …


def room_for(steps: Steps, width: int, along: bool) -> Room:
    """For arrays of ``width`` columns. Pages that are never touched take no memory."""
    size = int(np.diff(steps.members).max())
    width = max(width, size)
    one, other = np.empty((2, size, width))
    T = np.empty((size, size))
    return Room(along, np.full(1, -1), T, one, other, np.arange(size))


@large_subroutine
def transit(steps: Steps, k: Index, t: float, rows: Rows, room: Room) -> None:
    """Multiply the members' rows by ``Tᵀ`` if the room is for going along, or else by ``T``."""
    x, size, width = min(t * steps.jumps[k], 1e300), rows.places.size, rows.width
    if room.formed[0] != k:
        links = steps.links[k + 1] - steps.links[k] + size
        squarings = math.frexp(x)[1] if x > 1 else 0
        short = math.ldexp(x, -squarings)
        terms = _terms(short)
        forming = terms * links * size + (squarings * size + width) * size * size
        whole = _terms(x) if squarings and x <= _LONGEST_SERIES else terms
        is_formed, summed = x > _LONGEST_SERIES or forming <= whole * links * width, rows
        if is_formed:
            room.formed[0] = k
            for i in range(size):
                for j in range(size):
                    room.T[i, j] = i == j
            summed, x, whole = Rows(room.T, room.counting[:size], size), short, terms
        _sum_series(steps, k, x, whole, summed, room.along and not is_formed, room)
        if is_formed and squarings:
            _square(steps, k, squarings, room)
    if room.formed[0] == k:
        _multiply(rows, size if room.along else steps.movers[k], room)


@large_subroutine
def _multiply(rows: Rows, changed: Index, room: Room) -> None:
    """Multiply by the ``T`` in the room, which changes only so many of the first rows."""
    array, places, width = rows
    for i in range(changed):
        _set(room.one[i], room.T[i, i], array[places[i]], width)
        for j in range(places.size):
            share = room.T[j, i] if room.along else room.T[i, j]
            if j != i and share != 0:
                _add(room.one[i], share, array[places[j]], width)
    for i in range(changed):
        _set(array[places[i]], 1.0, room.one[i], width)


@subroutine
def _terms(x: float) -> int:
    """How many powers of ``M`` matter, when the number of jumps is Poisson with mean ``x``."""
    count, weight = 0, math.exp(-x)
    while count < 2 * x or weight > 1e-17:
        count += 1
        weight *= x / count
    return count - 1


@large_subroutine
def _square(steps: Steps, k: Index, squarings: Index, room: Room) -> None:
    """Square ``T`` so often. Rows are kept summing to 1, or their error would double."""
    T, size = room.T, steps.members[k + 1] - steps.members[k]
    for _ in range(squarings):
        for i in range(steps.movers[k]):
            _set(room.one[i], 0.0, T[i], size)
            for j in range(size):
                if T[i, j] > 1e-100:
                    _add(room.one[i], T[i, j], T[j], size)
        for i in range(steps.movers[k]):
            _set(T[i], 1 / room.one[i, :size].sum(), room.one[i], size)


@large_subroutine
def _sum_series(
    steps: Steps, k: Index, x: float, terms: Index, rows: Rows, along: bool, room: Room
) -> None:
    """``exp(−x)·Σ (xM)ᵐ/m!`` times the rows, by Horner's rule."""
    array, places, width = rows
    into, out_of = (steps.heads, steps.tails) if along else (steps.tails, steps.heads)
    total, following = room.one, room.other
    for m in range(terms + 1, 0, -1):
        for i in range(places.size):
            _set(following[i], 1.0, array[places[i]], width)
        if m <= terms:
            for e in range(steps.links[k], steps.links[k + 1]):
                _add(following[into[e]], x / m * steps.shares[e], total[out_of[e]], width)
        total, following = following, total
    for i in range(places.size if along else steps.movers[k]):
        _set(array[places[i]], math.exp(-x), total[i], width)


@subroutine
def _add(out: Floats, factor: float, row: Floats, width: Index) -> None:
    """``out += factor·row``, in the first columns."""
    for c in range(width):
        out[c] += factor * row[c]


@subroutine
def _set(out: Floats, factor: float, row: Floats, width: Index) -> None:
    for c in range(width):
        out[c] = factor * row[c]
