"""The edge lists of ``networkx.write_edgelist``, whose documentation specifies them.

Each line has two nodes and a Python dict of attributes, as in ``a b {'weight': 2.0}``.
networkx's own reader fails on the ``np.float64(2.0)`` that its writer can leave there.
"""

import ast
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from ..._network.quoting import quote
from ..decoding import numbered_lines
from ..messages import BadFile
from .graph_records import EdgeRecord, GraphRecords

_TWO_TUPLES = re.compile(r"(?=.*\)$)(\(.*?\)).(\(.*\))")  # as in "(0, 1) (0, 2)"


def read(text: bytes, _options: object) -> GraphRecords:
    """Parse an edge list with dicts. A line without a dict is an edge without attributes."""
    records = GraphRecords()
    for line_number, line in numbered_lines(text.decode()):
        before_dict, brace, after_brace = line.partition("{")
        if brace:
            # The character before the dict is the delimiter.
            nodes = _split_nodes(before_dict[:-1], delimiter=before_dict[-1:])
            dict_text = brace + after_brace
        elif line.startswith("#"):
            continue
        else:
            nodes = _split_nodes(line, delimiter=" ")
            dict_text = "{}"

        attributes = _parse_dict(dict_text) if len(nodes) == 2 else None
        if attributes is None:
            cause = "should be two nodes and a dict; names with spaces need another delimiter"
            raise BadFile(f"{quote(line)} {cause}", line_number)
        records.edges.append(EdgeRecord(nodes[0].strip(), nodes[1].strip(), attributes))
    return records


def _split_nodes(text: str, delimiter: str) -> Sequence[str]:
    """Split at the delimiter, but not within nodes that are tuples. A space is any whitespace."""
    if tuples := _TWO_TUPLES.fullmatch(text):
        return tuples.groups()
    return text.split() if delimiter in ("", " ") else text.split(delimiter)


@lru_cache(maxsize=1024)  # many edges have the same attributes
def _parse_dict(text: str) -> dict[str, Any] | None:
    """The dict that the text spells, or None if it spells none. Nothing is evaluated."""
    try:
        tree = ast.parse(text, mode="eval").body
    except (SyntaxError, MemoryError):  # the latter is how Python's parser refuses deep nesting
        return None
    if not isinstance(tree, ast.Dict):
        return None
    items = zip(tree.keys, tree.values, strict=True)
    return {str(_literal(key)): _literal(value) for key, value in items if key is not None}


def _literal(expression: ast.expr) -> Any:
    """The value of a constant, also within a call such as ``np.float64(2.0)``, or else its text."""
    if isinstance(expression, ast.Call) and len(expression.args) == 1:
        expression = expression.args[0]
    return expression.value if isinstance(expression, ast.Constant) else ast.unparse(expression)
