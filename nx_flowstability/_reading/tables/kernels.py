"""Splitting, numbering and parsing millions of cells, without making a Python string of each."""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from ..._runtime.compiled import kernel, step

_NEWLINE, _SPACE, _QUOTE, _ZERO, _PLUS, _MINUS, _SMALL_E = b'\n "0+-e'
WORD_BYTES, _LONG = 8, np.uint64(2**63)
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # odd, so multiplying by it loses nothing
_MOST_DIGITS = 9 * 10**17  # one more still fits 63 bits
_POWERS = np.array([float(f"1e{power}") for power in range(290)])


class Text(NamedTuple):
    """Two views of the same memory: by byte, and the word that starts at each byte."""

    bytes: np.ndarray
    words: np.ndarray


class Syntax(NamedTuple):
    """The first three are true or false for each value of a byte."""

    pads: np.ndarray
    ends_cell: np.ndarray
    starts_comment: np.ndarray
    places: np.ndarray  # for each column of the table, its place among those wanted, or -1


class Spans(NamedTuple):
    """Where cells lie in the text, by row and place."""

    begins: np.ndarray
    ends: np.ndarray


class Numbering(NamedTuple):
    """A hash table of distinct cells."""

    slots: np.ndarray  # of SLOT: side by side, a look-up misses the cache only once
    begins: np.ndarray  # by number, where each cell was first seen
    ends: np.ndarray


SLOT = np.dtype([("key", np.uint64), ("code", np.int64)])  # a key of 0 marks a free one


@kernel
def split_rows(
    text: np.ndarray, at: int, syntax: Syntax, spans: Spans, row: int
) -> tuple[int, int]:
    """Fill `spans` from `row` on, up to a comment or a faulty line; return where both stop."""
    pads, ends_cell, starts_comment, places = syntax
    begins, ends = spans
    while at < len(text) and row < len(begins):
        line, column, is_filled = at, 0, False
        while text[uint64(at)] == _SPACE:
            at += 1
        if starts_comment[text[uint64(at)]]:
            return line, row
        for place in range(begins.shape[1]):
            begins[uint64(row), place] = ends[uint64(row), place] = 0
        while column == 0 or text[uint64(at - 1)] != _NEWLINE:
            while pads[text[uint64(at)]]:
                at += 1
            begin = at
            while text[uint64(at)] == _QUOTE:  # a doubled mark opens the cell again
                at += 1
                while at < len(text) and text[uint64(at)] != _QUOTE:
                    at += 1
                at += 1
                if at >= len(text):
                    return line, row
            while not ends_cell[text[uint64(at)]]:
                at += 1
            if at > begin:
                if column >= len(places):
                    return line, row
                is_filled, place = True, places[uint64(column)]
                if place >= 0:
                    begins[uint64(row), uint64(place)], ends[uint64(row), uint64(place)] = begin, at
            at, column = at + 1, column + 1
        row += is_filled
    return at, row


@kernel
def number_cells(text: Text, spans: Spans, known: Numbering, count: int, codes: np.ndarray) -> int:
    """Give each cell the number of its text. `known` has `count`; return how many it has then."""
    slots, first_begins, first_ends = known
    mask, keys = uint64(len(slots) - 1), np.empty(len(codes), np.uint64)
    for cell in range(len(codes)):  # in a loop of their own, the look-ups below overlap
        keys[cell] = _key(text, spans.begins[cell], spans.ends[cell])
    for cell, key in enumerate(keys):
        begin, end = spans.begins[cell], spans.ends[cell]
        slot = (key * _MIXER) >> uint64(32) & mask
        while slots[slot].key:
            code = uint64(slots[slot].code)
            if slots[slot].key == key and (
                key < _LONG or _are_same(text, begin, end, first_begins[code], first_ends[code])
            ):
                break
            slot = (slot + uint64(1)) & mask
        if not slots[slot].key:
            slots[slot].key, slots[slot].code = key, count
            first_begins[count], first_ends[count] = begin, end
            count += 1
        codes[cell] = slots[slot].code
    return count


@step
def _key(text: Text, begin: int, end: int) -> np.uint64:
    """A short cell's key is its own. A long one's may be shared, but only with long ones."""
    key = uint64(1)
    if end - begin < WORD_BYTES:
        for at in range(begin, end):
            key = key << uint64(8) | uint64(text.bytes[uint64(at)])
        return key
    for at in range(begin, end, WORD_BYTES):
        key = (key ^ text.words[uint64(min(at, end - WORD_BYTES))]) * _MIXER
        key ^= key >> uint64(32)
    return key | _LONG


@step
def _are_same(text: Text, begin: int, end: int, other_begin: int, other_end: int) -> bool:
    """Whether two long cells are the same. Their last words may overlap those before."""
    if end - begin != other_end - other_begin:
        return False
    for offset in range(0, end - begin, WORD_BYTES):
        at = min(offset, end - begin - WORD_BYTES)
        if text.words[uint64(begin + at)] != text.words[uint64(other_begin + at)]:
            return False
    return True


@kernel
def parse_numbers(text: np.ndarray, spans: Spans, point: int, values: np.ndarray) -> bool:
    """Parse plain numbers such as 12, 0.5 or 1e-05; False at any other cell."""
    for cell in range(len(values)):
        at, end = spans.begins[cell], spans.ends[cell]
        if end - at > 2 and text[at] == _QUOTE and text[end - 1] == _QUOTE:
            at, end = at + 1, end - 1
        digits, whole, power, is_fraction = 0, 0, 0, False
        while at < end and text[uint64(at)] | _SPACE != _SMALL_E:
            digit = int64(text[uint64(at)]) - _ZERO
            if 0 <= digit <= 9:
                digits += 1
                if whole < _MOST_DIGITS:
                    whole, power = 10 * whole + digit, power - is_fraction
                else:
                    power += not is_fraction
            elif text[uint64(at)] == point and not is_fraction:
                is_fraction = True
            else:
                return False
            at += 1
        if at < end:
            sign = -1 if text[at + 1] == _MINUS else 1
            at, exponent = at + 1 + (sign < 0 or text[at + 1] == _PLUS), 0
            if not 0 < end - at <= 3:
                return False
            for place in range(at, end):
                if not _ZERO <= text[place] <= _ZERO + 9:
                    return False
                exponent = 10 * exponent + text[place] - _ZERO
            power += sign * exponent
        if digits == 0 or abs(power) >= len(_POWERS):
            return False
        values[cell] = whole * _POWERS[power] if power >= 0 else whole / _POWERS[-power]
    return True
