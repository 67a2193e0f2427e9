"""The nodes of a table's rows, once what programs do to names has been undone."""

import re
from decimal import Decimal

import numpy as np

from ..._runtime.words import counted
from ..problems import notice, shown
from .cells import Column, merged

_WHOLE = re.compile(r"-?\d+")
_WHOLE_AS_FLOAT = re.compile(r"-?\d+\.0+|\d(\.\d+)?e\+\d\d")


def settled(nodes: Column) -> tuple[Column, np.ndarray | slice]:
    """The nodes of the rows that have them all, and which rows those are."""
    kept: np.ndarray | slice = slice(None)
    if "" in nodes.texts:
        kept = np.flatnonzero(~nodes.blanks().any(axis=1))
        notice(f"{counted(len(nodes.codes) - len(kept), 'row')} with a missing node left out.")
        gap, codes = nodes.texts.index(""), nodes.codes[kept]
        nodes = Column(nodes.texts[:gap] + nodes.texts[gap + 1 :], codes - (codes > gap))
    elif "NA" in nodes.texts and sum(map(str.isdecimal, nodes.texts)) == len(nodes.texts) - 1 > 2:
        notice("all nodes are numbers but for 'NA'. If it means missing, remove its rows.")
    return _without_floats(nodes), kept


def _without_floats(nodes: Column) -> Column:
    """pandas writes a column of ids that has had a gap as 1.0, 2.0, and R may write 1e+05."""
    names = nodes.texts
    if "." not in (joined := "".join(names)) and "+" not in joined:
        return nodes
    floats = [bool(_WHOLE_AS_FLOAT.fullmatch(name)) for name in names]
    if not all(is_float or _WHOLE.fullmatch(x) for is_float, x in zip(floats, names, strict=True)):
        return nodes
    spelled = [
        f"{Decimal(x).normalize():f}" if f else x for f, x in zip(floats, names, strict=True)
    ]
    whole = merged(spelled, nodes.codes)
    if len(whole.texts) == len(names):
        return nodes
    plain, pairs = set(names), zip(names, spelled, strict=True)
    twins = next((f"{shown(x)} and {shown(y)}" for x, y in pairs if x != y in plain), "some names")
    # A program spells a number in one way down a column.
    for typed, joint in zip(nodes.codes.T, whole.codes.T, strict=True):
        if np.count_nonzero(np.bincount(typed)) > np.count_nonzero(np.bincount(joint)):
            notice(f"{twins} are the same number, but two nodes. If they are one, spell it alike.")
            return nodes
    notice(f"some ids are written as floats, so {twins} are taken for one node.")
    return whole
