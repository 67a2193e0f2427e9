import networkx as nx
import pandas as pd
import pytest

from nx_flowstability import estimate_errors

DELETED = {"a": 40, "b": 0, "c": 3}
SHARES = {"a": 0.25, "c": 1}


def test_mappings_series_and_attributes_give_deleted_posts_times_link_share():
    G = nx.DiGraph(["ab", "bc"])
    nx.set_node_attributes(G, DELETED, "deleted")
    nx.set_node_attributes(G, SHARES, "share")
    expected = {"a": 10, "b": 0, "c": 3}
    assert estimate_errors(DELETED, SHARES) == expected
    assert estimate_errors(pd.Series(DELETED), pd.Series(SHARES)[::-1]) == expected
    assert estimate_errors("deleted", "share", G=G) == expected
    assert estimate_errors(DELETED, 0.5) == {"a": 20, "b": 0, "c": 1.5}


@pytest.mark.parametrize(
    ("deleted", "shares", "cause"),
    [
        ({"a": -1}, 0.5, "node 'a' is -1"),
        (DELETED, {"a": 25, "c": 1}, "node 'a' is 25"),
        (DELETED, {"a": 0.5}, "'c' has deleted posts but no link_share"),
        ("deleted", 0.5, "pass the graph"),
        (pd.Series([1, 2], ["a", "a"]), 0.5, "more than one value for node 'a'"),
    ],
)
def test_bad_input_names_its_cause(deleted, shares, cause):
    with pytest.raises(ValueError, match=cause):
        estimate_errors(deleted, shares)
