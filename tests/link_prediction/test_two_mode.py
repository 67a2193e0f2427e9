"""Lost links in two-mode networks, whose observed links all lead from users to items."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from nx_flowstability import missing_links
from nx_flowstability._link_prediction.prediction import impute_links, predict_links
from nx_flowstability._network.convert import to_network

N_USERS = 20
N_ITEMS = 14


def ratings():
    """Two camps of users, each with its own items, and a user and an item apart from the rest."""
    B = np.kron(np.eye(2), np.ones((N_USERS // 2, N_ITEMS // 2)))
    B *= np.random.default_rng(3).random(B.shape) < 0.7
    B[-1] = B[:, -1] = 0
    B[-1, -1] = 1
    return B


def as_frame(B):
    return pd.DataFrame(B, pd.RangeIndex(N_USERS, name="user"), N_USERS + np.arange(N_ITEMS))


def as_edges(B):
    users, items = B.nonzero()
    return pd.DataFrame({"source": users, "target": N_USERS + items})


def as_graph(B):
    return nx.from_pandas_edgelist(as_edges(B), create_using=nx.DiGraph)


def errors():
    return dict.fromkeys(range(N_USERS + N_ITEMS), 1)


@pytest.mark.parametrize("convert", [np.array, sparse.coo_array, as_frame, as_edges, as_graph])
def test_lost_links_lead_from_users_to_items(convert):
    links = missing_links(convert(ratings()), error=errors(), seed=0)
    assert set(links["source"]) == set(range(N_USERS))
    assert links["target"].min() >= N_USERS


@pytest.mark.parametrize("convert", [np.array, as_frame])
def test_an_empty_row_or_column_keeps_its_side(convert):
    B = ratings()
    B[0] = B[:, 0] = 0
    links = missing_links(convert(B), error=errors(), seed=0)
    assert links["source"].max() < N_USERS <= links["target"].min()
    assert 0 in set(links["source"]) and N_USERS in set(links["target"])


def test_an_items_error_counts_its_incoming_links():
    B = ratings()
    B[2, 3] = 0
    item = N_USERS + 3
    links = missing_links(B, error={2: 1, item: 1}, seed=0)
    assert links.loc[0, ["source", "target"]].tolist() == [2, item]
    pd.testing.assert_frame_equal(links, missing_links(B, error={2: 1}, in_error={item: 1}, seed=0))


def test_a_pair_within_a_side_is_impossible():
    pairs = [(0, 1), (N_USERS, N_USERS + 1), (0, N_USERS + 10)]
    users, items, across = missing_links(ratings(), error=errors(), pairs=pairs, seed=0)[
        "probability"
    ]
    assert users == items == 0 < across


def test_imputed_and_drawn_links_lead_from_users_to_items():
    network = to_network(ratings(), error=errors())
    rng = np.random.default_rng(0)
    imputed = impute_links(network, rng).adjacency - network.adjacency
    assert imputed.sum() == pytest.approx(N_USERS)
    for added in imputed, predict_links(network, rng).draw(rng):
        assert added[:N_USERS, N_USERS:].sum() == pytest.approx(added.sum())
