"""Checks for node names that are probably not what the file's author meant."""

import re
import unicodedata
from decimal import Decimal
from typing import Literal

import numpy as np

from .._network.quoting import MAX_QUOTED_CHARS, quote
from .messages import warn_about_file
from .tables.cells import EncodedColumn, merge_equal_texts

_INTEGER_ID = re.compile(r"-?\d+(\.0+)?|\d(\.\d+)?e\+\d\d")  # as in 7, 7.0 and 1e+05


def normalize_name(name: str, unicode_form: Literal["NFC", "NFKC"] = "NFC") -> str:
    """The name in a Unicode normal form, with each run of whitespace as one space."""
    return " ".join(unicodedata.normalize(unicode_form, name).split())


def warn_of_suspect_names(names: list[str], first_new: int = 0) -> None:
    """Warn of a name that looks like several nodes, and of two names that look like one node.

    The names before index ``first_new`` have been checked already.
    """
    # Tests on all the text at once spare most files the loops over their names.
    all_text = "".join(names)
    if first_new == 0 and ("@" in all_text or ";" in all_text):
        _warn_of_list_as_name(names)
    is_normalized = all_text.isascii() and "  " not in all_text and all_text == all_text.lower()
    if not is_normalized:
        _warn_of_lookalikes(names, first_new)


def _warn_of_list_as_name(names: list[str]) -> None:
    """Warn of the first name that lists several email addresses or other nodes."""
    known = set(names)
    for name in names:
        parts = re.split(r"[;,|\s]", name) if name.count("@") > 1 else name.split(";")
        n_nodes = sum("@" in part or part.strip() in known for part in parts)
        if n_nodes > 1:
            fix = "If it is several, give each a row of its own"
            warn_about_file(f"{quote(name)} is one node. {fix}.")
            return


def _warn_of_lookalikes(names: list[str], first_new: int) -> None:
    """Warn of the first two names that differ only in case, spacing or Unicode form."""
    first_spelling: dict[str, str] = {}
    for index, name in enumerate(names):
        earlier = first_spelling.setdefault(normalize_name(name, "NFKC").casefold(), name)
        if earlier != name and index >= first_new:
            pair = f"{earlier[:MAX_QUOTED_CHARS]!a} and {name[:MAX_QUOTED_CHARS]!a}"
            warn_about_file(f"{pair} look alike, but are two nodes as spelt.")
            return


def merge_float_ids(nodes: EncodedColumn) -> EncodedColumn:
    """Make 1.0 and 1 the same node, if a program seems to have written integer ids as floats.

    pandas writes 1.0, 2.0 for a column of ids that has had a missing value, and R may write 1e+05.
    ``nodes.codes`` has shape (n_rows, 2).
    """
    names = nodes.texts
    all_text = "".join(names)
    may_have_floats = "." in all_text or "+" in all_text
    if not (may_have_floats and all(map(_INTEGER_ID.fullmatch, names))):
        return nodes

    floats = [name for name in names if "." in name or "+" in name]
    as_integer = {name: f"{Decimal(name).normalize():f}" for name in floats}
    merged = merge_equal_texts((as_integer.get(name, name) for name in names), nodes.codes)
    if len(merged.texts) == len(names):
        return nodes

    known = set(names)
    example = "some ids"
    for name, integer in as_integer.items():
        if integer in known:
            example = f"{quote(name)} and {quote(integer)}"
            break

    # A program spells a number in one way throughout a column. Two spellings within one column
    # may therefore be meant, and are kept.
    for codes, merged_codes in zip(nodes.codes.T, merged.codes.T, strict=True):
        if _count_distinct(codes) > _count_distinct(merged_codes):
            fix = "If they are one, spell it alike"
            warn_about_file(f"{example} are the same number, but two nodes. {fix}.")
            return nodes
    warn_about_file(f"some ids are written as floats, so {example} are taken for one node.")
    return merged


def _count_distinct(codes: np.ndarray) -> int:
    """The number of distinct values in a vector of small non-negative integers."""
    return int(np.count_nonzero(np.bincount(codes)))
