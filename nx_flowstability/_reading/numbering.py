"""Numbering millions of cells without making a Python string of each."""

import numpy as np
import pandas as pd

WORD_BYTES = 8
_EXPECTED_NAMES = 2**15  # pandas otherwise sizes its table for every cell being distinct
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # odd, so multiplying by it loses nothing


def number_cells(cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each cell's number, and the distinct cells in order of first appearance.

    `cells` is a contiguous array of integers, or of byte strings a whole number of words wide.
    """
    if cells.dtype.kind == "i":
        codes, distinct = pd.factorize(cells, size_hint=_EXPECTED_NAMES)
        return codes.astype(np.int32), distinct
    words = cells.view(np.uint64).reshape(len(cells), cells.itemsize // WORD_BYTES)
    keys = _mixed(words[:, 0])
    for column in words.T[1:]:
        keys ^= column
        keys = _mixed(keys)
    codes, distinct_keys = pd.factorize(keys, size_hint=_EXPECTED_NAMES)
    example = np.empty(len(distinct_keys), dtype=np.intp)
    example[codes] = np.arange(len(cells))
    # Cells of one word have keys of their own; longer ones could share a key.
    if words.shape[1] > 1 and not np.array_equal(words[example].take(codes, axis=0), words):
        codes, distinct = pd.factorize(cells.astype(object))
        return codes.astype(np.int32), distinct.astype(cells.dtype)
    return codes.astype(np.int32), cells[example]


def _mixed(words: np.ndarray) -> np.ndarray:
    keys = words * _MIXER
    keys ^= keys >> np.uint64(32)
    return keys
