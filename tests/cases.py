"""Networks and strategies that many tests share."""

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from nx_flowstability import generators


def two_triangles():
    """Two directed 3-cycles, with one edge from the first to the second."""
    return nx.DiGraph(["ab", "bc", "ca", "cx", "xy", "yz", "zx"])


def incomplete_block_model(n=60, seed=0):
    """A block model that has lost a fifth of its edges, with its errors as node attributes."""
    G = generators.block_model(0.3, 0.4, n=n, p_core=0.6, seed=seed)
    return generators.remove_edges(G, 0.2, seed=seed)


def random_matrix(rng, n, density):
    """An (n, n) matrix in which about this share of the entries have log-normal weights."""
    is_edge = rng.random((n, n)) < density
    return np.where(is_edge, rng.lognormal(size=(n, n)), 0.0)


def random_errors(rng, n, share):
    """Log-normal errors for about this share of n nodes, and 0 for the rest."""
    has_error = rng.random(n) < share
    return np.where(has_error, rng.lognormal(size=n), 0.0)


def partition_sets(partition):
    """The communities of a dict from node to label, as a set of sets, whatever their labels."""
    return {frozenset(nodes) for nodes in nx.utils.groups(partition).values()}


@st.composite
def networks(draw, max_nodes=12):
    """An adjacency matrix, and the errors that go with it."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n = draw(st.integers(1, max_nodes))
    mean_degree = draw(st.sampled_from([0.5, 1.2, 2, 4]))
    A = random_matrix(rng, n, mean_degree / n)
    if draw(st.booleans()):
        A = np.where(A > 0, 1.0, 0.0)
    error = random_errors(rng, n, draw(st.sampled_from([0, 0.2, 1])))
    in_error = random_errors(rng, n, 0.4) if draw(st.booleans()) else None
    return A, {"error": error, "in_error": in_error}


METHODS = ["exact", "linear", "first_order"]
directions = st.sampled_from(["forward", "backward"])
times = st.sampled_from([0.01, 0.3, 1.0, 2.5, 6.0, 12.0])
walk_options = st.fixed_dictionaries(
    {
        "method": st.sampled_from(METHODS),
        "dangling": st.sampled_from(["prune", "stay"]),
        "initial": st.sampled_from(["uniform", "stationary"]),
    }
)
