"""Nodes that a table gives both as numbers and as text, as 7 in one column and "7" in the other.

pandas reads a whole column as text if one cell is no number, so this is rarely meant.
"""

import re
from collections.abc import Hashable
from numbers import Real

import numpy as np
import pandas as pd

from .._runtime.arrays import Ints
from .._runtime.warn import warn

_NUMBER = re.compile(r"\s*(?P<whole>-?\d{1,40})(?:\.0*|(?P<fraction>\.\d+))?\s*")


def merge_numbers_with_their_text(
    nodes: list[Hashable], endpoints: Ints
) -> tuple[list[Hashable], Ints]:
    """Return the nodes and the (m, 2) ``endpoints``, with "7" as the node 7 where that is clear.

    It is clear if one column has no text, and the other has only text, which spells each number in
    one way. Otherwise the two stay apart. Either way there is a warning.
    """
    node_types = set(map(type, nodes))
    has_text = any(issubclass(node_type, str) for node_type in node_types)
    if not (has_text and any(issubclass(node_type, Real) for node_type in node_types)):
        return nodes, endpoints

    number_of_text: dict[Hashable, Hashable] = {}
    for node in nodes:
        if isinstance(node, str) and (match := _NUMBER.fullmatch(node)):
            number_of_text[node] = float(node) if match["fraction"] else int(match["whole"])
    known = set(nodes)
    twin = next((text for text, number in number_of_text.items() if number in known), None)
    if twin is None:
        return nodes, endpoints
    example = f"The table has both the number {number_of_text[twin]} and the text {twin!r}"

    is_text = np.array([isinstance(node, str) for node in nodes])[endpoints]
    is_each_column_uniform = (is_text == is_text[0]).all()
    has_one_spelling = len(set(number_of_text.values())) == len(number_of_text)
    if not (is_each_column_uniform and has_one_spelling):
        warn(f"{example}, which are two nodes. If they are one, give all ids one type.")
        return nodes, endpoints

    warn(
        f"{example}. Such ids are taken for one node, the number. If the columns hold two kinds "
        "of node, give the names in one a prefix."
    )
    renamed = np.fromiter((number_of_text.get(node, node) for node in nodes), object, len(nodes))
    new_index, merged = pd.factorize(renamed)
    return merged.tolist(), new_index[endpoints]
