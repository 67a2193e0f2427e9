"""Names that are probably not the nodes that were meant."""

import re
import unicodedata
from decimal import Decimal

import numpy as np

from .problems import notice, shown
from .tables.cells import Column, merged

_WHOLE = re.compile(r"-?\d+(\.0+)?|\d(\.\d+)?e\+\d\d")


def appearance(name: str, form: str = "NFC") -> str:
    """The name without its Unicode form, and with any spacing as one space."""
    return " ".join(unicodedata.normalize(form, name).split())  # type: ignore[arg-type]


def warn_of_lookalikes(names: list[str], first_new: int = 0) -> None:
    """A no-break space or a capital in one row makes a second node, and a list makes only one."""
    joined = "".join(names)
    if not first_new and ("@" in joined or ";" in joined):
        known = set(names)
        for name in names:
            parts = re.split(r"[;,|\s]", name) if name.count("@") > 1 else name.split(";")
            if sum("@" in part or part.strip() in known for part in parts) > 1:
                notice(f"{shown(name)} is one node. If it is several, give each a row of its own.")
                break
    if joined.isascii() and "  " not in joined and joined == joined.lower():
        return
    first_with: dict[str, str] = {}
    for at, name in enumerate(names):
        twin = first_with.setdefault(appearance(name, "NFKC").casefold(), name)
        if twin != name and at >= first_new:
            notice(f"{twin[:60]!a} and {name[:60]!a} look alike, but are two nodes as spelt.")
            return


def without_floats(nodes: Column) -> Column:
    """pandas writes a column of ids that has had a gap as 1.0, 2.0, and R may write 1e+05."""
    names, joined = nodes.texts, "".join(nodes.texts)
    if not (("." in joined or "+" in joined) and all(map(_WHOLE.fullmatch, names))):
        return nodes
    plain = {x: f"{Decimal(x).normalize():f}" for x in names if "." in x or "+" in x}
    whole = merged((plain.get(name, name) for name in names), nodes.codes)
    if len(whole.texts) == len(names):
        return nodes
    known = set(names)
    twins = next((f"{shown(x)} and {shown(y)}" for x, y in plain.items() if y in known), "some ids")
    # A program spells a number in one way down a column.
    for typed, joint in zip(nodes.codes.T, whole.codes.T, strict=True):
        if np.count_nonzero(np.bincount(typed)) > np.count_nonzero(np.bincount(joint)):
            notice(f"{twins} are the same number, but two nodes. If they are one, spell it alike.")
            return nodes
    notice(f"some ids are written as floats, so {twins} are taken for one node.")
    return whole
