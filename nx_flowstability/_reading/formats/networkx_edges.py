"""The edge lists of ``networkx.write_edgelist``: two nodes, and a dict of attributes.

networkx's own reader fails on the ``np.float64(2.0)`` that its writer leaves there.
"""

import ast
import re
from functools import lru_cache
from typing import Any

from ..problems import BadFile, shown
from .listing import Link, Listing, numbered_lines

_TUPLES = re.compile(r"(?=.*\)$)(\(.*?\)).(\(.*\))")


def read(text: bytes, _options: object) -> Listing:
    listing = Listing()
    for number, line in numbered_lines(text.decode()):
        pair, brace, rest = line.partition("{")
        if line[0] == "#" and not brace:
            continue
        pair, delimiter = (pair[:-1], pair[-1:]) if brace else (pair, " ")
        tuples = _TUPLES.fullmatch(pair)
        ends = tuples.groups() if tuples else pair.split(delimiter.strip(" ") or None)
        if len(ends) != 2 or (data := _attributes(brace + rest or "{}")) is None:
            cause = "should be two nodes and a dict; names with spaces need another delimiter"
            raise BadFile(f"{shown(line)} {cause}", number)
        listing.links.append(Link(ends[0].strip(), ends[1].strip(), data))
    return listing


@lru_cache(maxsize=1024)
def _attributes(text: str) -> dict[str, Any] | None:
    """The dict with its values as text. Nothing is evaluated."""
    try:
        tree = ast.parse(text, mode="eval").body
    except (SyntaxError, MemoryError):  # the latter is how the parser refuses deep nesting
        return None
    if not isinstance(tree, ast.Dict):
        return None
    return {str(_value(k)): _value(v) for k, v in zip(tree.keys, tree.values, strict=True) if k}


def _value(node: ast.expr) -> Any:
    if isinstance(node, ast.Call) and len(node.args) == 1:
        node = node.args[0]
    return node.value if isinstance(node, ast.Constant) else ast.unparse(node)
