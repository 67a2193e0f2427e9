"""Networks whose sources and targets are two kinds of node."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from edge_weights import both_ways, weights

from nx_flowstability._reading.events_file import read_events

pytestmark = pytest.mark.filterwarnings("error")

B = np.array([[2, 0, 1], [0, 3, 0]])
FRAME = pd.DataFrame(B, ["Ann", "Bo"], list("xyz"))
NAMED = ["Ann", "Bo"], list("xyz")
NUMBERED = list("12"), list("345")
PAJEK = '1 "Ann"\n2 "Bo"\n3 "x"\n4 "y"\n5 "z"\n'
LINKS = "1 3 2\n1 5 1\n2 4 3\n"


def suffixed_names(first):
    return [f"{first + i} (source)" for i in (0, 1)], [f"{first + i} (target)" for i in (0, 1, 2)]


def npy_bytes(matrix):
    file = io.BytesIO()
    np.save(file, matrix)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "options", "names"),
    [
        ("1,1,2\n1,3,1\n2,2,3\n", {"two_mode": True}, suffixed_names(1)),
        ("from,to,n\nAnn,x,2\nAnn,z,1\nBo,y,3\n", {"two_mode": True}, NAMED),
        ("1 1 {'weight': 2}\n1 3 {}\n2 2 {'weight': 3}\n", {"two_mode": True}, suffixed_names(1)),
        ("% bip positive\n% 3 2 3\n1 1 2\n1 3 1\n2 2 3\n", {}, suffixed_names(1)),
        (f"*Vertices 5 2\n{PAJEK}*Arcs\n{LINKS}", {}, NAMED),
        (f"*Vertices 5 2\n{PAJEK}*Matrix\n2 0 1\n0 3 0\n", {}, NAMED),
        (f"*Vertices 5\n{PAJEK}*Bipartite 3\n{LINKS}", {}, NAMED),
        (f"# Infomap\n*Bipartite 3\n{LINKS}", {}, NUMBERED),
        ("dl nr=2 nc=3\ndata:\n2 0 1\n0 3 0\n", {}, NUMBERED),
        ("dl nr=2, nc=3 labels embedded data:\nx y z\nAnn 2 0 1\nBo 0 3 0\n", {}, NAMED),
        ("dl nr=2 nc=3 format=el2 labels embedded data:\nAnn x 2\nAnn z\nBo y 3\n", {}, NAMED),
        (
            "%%MatrixMarket matrix array real general\n2 3\n2\n0\n0\n3\n1\n0\n",
            {},
            suffixed_names(1),
        ),
        (npy_bytes(B), {}, suffixed_names(0)),
        (FRAME.to_csv(), {}, NAMED),
        (FRAME.to_csv(sep=" ", index_label=False), {}, NAMED),
        (FRAME.to_csv(index_label="user"), {"format": "matrix"}, NAMED),
        (pd.DataFrame(B).to_csv(index_label="user"), {"two_mode": True}, suffixed_names(0)),
        ("2 0 1\n0 3 0\n", {"format": "matrix", "two_mode": True}, suffixed_names(0)),
    ],
    ids=lambda value: str(value)[:25],
)
def test_every_two_mode_file_gives_edges_from_one_kind_to_the_other(read, content, options, names):
    rows, columns = names
    expected = {(rows[i], columns[j]): B[i, j] for i, j in np.argwhere(B)}
    G = read(content, **options)
    assert weights(G) == expected
    assert dict(G.nodes(data="bipartite")) == dict.fromkeys(rows, 0) | dict.fromkeys(columns, 1)
    assert weights(read(content, undirected=True, **options)) == both_ways(expected)


def test_a_square_matrix_has_two_modes_if_its_names_or_the_caller_say_so(read):
    assert nx.is_bipartite(read(FRAME[["x", "y"]].to_csv()))
    assert len(read(npy_bytes(np.eye(2)), two_mode=True)) == 4
    text = ",a,b,c,d,e\n" + "".join(f"{x},0,1,0,1,1\n" for x in "xycde")
    with pytest.raises(ValueError, match="--two-mode"):
        read(text)
    assert len(read(text, two_mode=True)) == 10


def test_an_errors_file_names_a_source_as_typed_and_a_target_by_its_kind(read):
    G = read("1,1\n1,2\n", "node,error,in_error\n1,4,\n1 (target),,5\n2,,6\n", two_mode=True)
    assert dict(G.nodes) == {
        "1 (source)": {"bipartite": 0, "error": 4},
        "1 (target)": {"bipartite": 1, "in_error": 5},
        "2 (target)": {"bipartite": 1, "in_error": 6},
    }


def test_events_have_two_modes_too(read):
    file = read("from,to,time\n1,1,5\n", "1,2\n", reader=read_events, two_mode=True)
    assert (file.events.columns["target"][0], file.error) == ("1 (target)", {"1 (source)": 2})


def test_ids_that_two_kinds_share_get_a_warning(read):
    with pytest.warns(UserWarning, match="'1' is one node under 'userId' and 'movieId'.*two-mode"):
        assert len(read("userId,movieId\n1,1\n1,2\n", header=True)) == 2
    assert len(read("user_id,friend_id\n1,2\n2,1\n")) == 2


def test_a_bare_rectangle_needs_the_keyword_since_its_first_row_may_be_titles(read):
    with pytest.raises(ValueError, match=r"3 rows and 2 columns.*--two-mode"):
        read("7,9\n0,1\n1,0\n", format="matrix")
