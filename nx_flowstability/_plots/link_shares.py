"""The link shares that the figure of the errors is given."""

from collections.abc import Hashable, Sequence
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from .._analysis.errors import estimate_errors
from .._runtime.arrays import Floats


def known_link_shares(link_share: Any, nodes: Sequence[Hashable], G: Any) -> Floats:
    """The shares of those of ``nodes`` that have one."""
    given = link_share
    if isinstance(link_share, str):
        given = nx.get_node_attributes(G, link_share) if isinstance(G, nx.Graph) else {}
    known = list(nodes)
    if hasattr(given, "items"):
        given = dict(given.items())
        known = [node for node in nodes if pd.isna(given.get(node)) is not True]
        if nodes and not known:
            raise ValueError("link_share has a value for none of the nodes.")
    # One deleted post makes the error the share itself, and checks it in the same way.
    return np.array(list(estimate_errors(dict.fromkeys(known, 1), given).values()))
