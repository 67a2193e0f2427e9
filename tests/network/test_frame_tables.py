"""A DataFrame's columns are found as a file's are, and a matrix stays a matrix."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

from nx_flowstability import read_graph
from nx_flowstability._network.convert import to_network
from nx_flowstability._network.convert_events import EventColumns, to_events

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROWS = [(1, 2, 5), (2, 3, 6), (3, 1, 7), (1, 2, 8), (4, 1, 9)]
SUMS = {(1, 2): 13, (2, 3): 6, (3, 1): 7, (4, 1): 9}
COUNTS = {(1, 2): 2, (2, 3): 1, (3, 1): 1, (4, 1): 1}
ENDS = ["source", "target"]
DAYS = pd.date_range("2021-05-01", periods=5)


def table(titles="source target weight"):
    return pd.DataFrame(ROWS, columns=titles.split())


def edges(*args, **keywords):
    """Map each (source, target) of the network to its weight."""
    network = to_network(*args, **keywords)
    entries = network.adjacency.todok().items()
    return {(network.nodes[u], network.nodes[v]): weight for (u, v), weight in entries}


@pytest.mark.parametrize("library", [lambda frame: frame, pl.from_pandas], ids=["pandas", "polars"])
@pytest.mark.parametrize(
    "frame",
    [
        table("Source Target Weight"),
        table("from to count")[["count", "to", "from"]],
        table("SRC_ID DST_ID n").assign(year=2020, note="x"),
        table("alter ego value"),
        table("gene_a gene_b size"),
        table().assign(Type=["Undirected", "Directed"] * 2 + ["Undirected"]),
    ],
    ids=lambda frame: " ".join(frame.columns),
)
def test_a_frame_gives_the_edges_of_its_file(tmp_path, frame, library):
    frame.to_csv(tmp_path / "edges.csv", index=False)
    G = read_graph(tmp_path / "edges.csv")
    assert edges(library(frame)) == {(int(u), int(v)): w for u, v, w in G.edges(data="weight")}


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(ROWS),
        table("From To Count").set_axis(list("vwxyz")),
        table("From To Count").rename_axis("id"),
        table("caller callee weight").set_index(DAYS),
        table().set_index("source"),
        table().set_index(ENDS, drop=False),
        table().astype({"weight": str}),
        table("source target kg").groupby(ENDS).sum(),
        table("source target kg").groupby(ENDS[::-1])["kg"].sum(),
        table("who whom kg").groupby(["who", "whom"]).sum(),
        table().assign(layer=list("xyxyx")).groupby(["layer", *ENDS]).sum(),
        pd.Series(SUMS),
        pd.concat([table(), table("x y x"), table("y x y")], axis=1),
        table().assign(Weight=0, count=0),
        table().pivot_table(index="source", columns="target", values="weight", aggfunc="sum"),
        table().pivot_table(index="target", columns="source", aggfunc="sum"),
        table().convert_dtypes().groupby(ENDS)["weight"].sum().unstack(),
    ],
)
def test_every_arrangement_of_a_table_keeps_its_weights(frame):
    assert edges(frame) == SUMS


@pytest.mark.parametrize(
    "frame",
    [
        table().groupby(ENDS).size(),
        table().groupby(ENDS).size().reset_index(),
        table().groupby(ENDS, as_index=False).size(),
        table().value_counts(ENDS),
        pl.from_pandas(table()).group_by(ENDS).len(),
        pd.crosstab(table()["source"], table()["target"]),
        table()[ENDS].assign(value="high", date=DAYS, id=range(5), tags=[["a"]] * 5),
    ],
)
def test_counted_rows_are_the_rows(frame):
    assert edges(frame) == COUNTS


@pytest.mark.skipif(not hasattr(pl, "Int128"), reason="this Polars has no Int128")
def test_polars_widest_integers_keep_every_digit():
    columns = {"source": [2**90, 2**90 + 1], "target": [3, 3], "weight": [2**70, 1]}
    frame = pl.DataFrame(columns, schema=dict.fromkeys(columns, pl.Int128))
    assert edges(frame) == {(2**90, 3): 2.0**70, (2**90 + 1, 3): 1}


@pytest.mark.parametrize("scale", [1, 123_456_789])  # the latter look like Unix times
def test_numbers_that_may_be_the_weights_get_a_warning(scale):
    frame = table("source target kg")
    frame["kg"] *= scale
    with pytest.warns(UserWarning, match="'kg' are not used. Give weight='kg'"):
        assert edges(frame) == COUNTS
    assert edges(frame, weight=None) == COUNTS
    assert edges(frame, weight="KG") == {edge: scale * total for edge, total in SUMS.items()}


def test_unknown_titles_are_taken_in_order_with_a_warning():
    with pytest.warns(UserWarning, match="'who' as the source and 'whom' as the target"):
        assert edges(table("who whom weight").rename_axis("id")) == SUMS


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (table("source source target"), "several columns are called 'source'"),
        (pd.DataFrame({"id": [1, 2], "label": ["x", "y"]}), "table of nodes"),
        (pd.read_csv(io.StringIO("Visits,,\nfrom,to,n\nx,y,1\n")), "titles are in a row"),
        (pd.read_csv(io.StringIO("x,y\ny,z\n")), "title 'y' is a node too"),
        (
            pd.read_csv(io.StringIO(",x,y\nx,0,1\ny,1,0\n")),
            "for a matrix, make the nodes the index",
        ),
        (table().assign(weight=-1), "keep only the rows of positive weight"),
    ],
)
def test_what_is_no_table_of_edges_is_refused(frame, message):
    with pytest.raises(ValueError, match=message):
        to_network(frame)


@pytest.mark.parametrize("columns", ["h i j k", "item_1 item_2 item_3", "strength speed wit"])
@pytest.mark.parametrize("rows", [["p", "q"], pd.MultiIndex.from_tuples([("p", 1), ("q", 1)])])
def test_a_two_mode_matrix_stays_one_whatever_its_columns_are_called(rows, columns):
    columns = columns.split()
    frame = pd.DataFrame(np.eye(2, len(columns)), rows, columns)
    assert edges(frame) == {(rows[0], columns[0]): 1, (rows[1], columns[1]): 1}


def test_a_matrix_of_words_may_have_the_words_from_and_to():
    frame = pd.DataFrame(np.eye(2, 6), ["p", "q"], ["from", "to", "a", "the", "of", "in"])
    with pytest.warns(UserWarning, match="read as a matrix"):
        assert edges(frame) == {("p", "from"): 1, ("q", "to"): 1}


def test_a_gap_in_a_pivot_table_of_two_modes_is_no_edge():
    rows = pd.DataFrame({"bee": ["p", "q"], "flower": ["x", "y"], "visits": [2, 3]})
    frame = rows.pivot(index="bee", columns="flower", values="visits")
    assert edges(frame) == {("p", "x"): 2, ("q", "y"): 3}


@pytest.mark.parametrize(
    "frame",
    [
        table().astype({"target": str}),
        table().astype({"source": float}).astype({"source": str}),
        pl.from_pandas(table()).cast({"source": pl.String}),
    ],
)
def test_numbers_in_one_column_and_their_text_in_the_other_are_one_set_of_nodes(frame):
    with pytest.warns(UserWarning, match="taken for one node"):
        assert edges(frame) == SUMS


def test_two_spellings_of_a_number_stay_apart():
    with pytest.warns(UserWarning, match="which are two nodes"):
        network = to_network(pd.DataFrame({"source": [7, 7], "target": ["7", "007"]}))
    assert network.nodes == (7, "7", "007")


@pytest.mark.parametrize(
    "nodes", [DAYS.as_unit("ns"), DAYS.tz_localize("Asia/Tokyo"), DAYS - DAYS[0], DAYS.to_period()]
)
def test_dates_stay_the_nodes(nodes):
    frame = pd.DataFrame({"source": nodes[:-1], "target": nodes[1:]})
    assert to_network(frame).nodes == tuple(nodes)
    assert to_events(frame.assign(time=range(4))).nodes == tuple(nodes)


def test_a_node_with_an_error_and_no_row_joins():
    network = to_network(table(), error={9: 2, 1: 3}, in_error=pd.Series({8: 4, 9: 5, 2: 6}))
    assert network.nodes == (1, 2, 3, 4, 9, 8)
    assert network.error.tolist() == [3, 0, 0, 0, 2, 0]
    assert network.in_error.tolist() == [0, 6, 0, 0, 5, 4]
    with pytest.warns(UserWarning, match="None of the nodes in error"):
        assert to_network(table(), error={9: 2}).nodes[-1] == 9


@pytest.mark.parametrize("error", [{1: 1, "2": 1}, {"x": 1}, {1: 1, np.nan: 1}])
def test_an_error_under_a_wrong_key_does_not_join(error):
    with pytest.raises(ValueError, match="which is not a node"):
        to_network(table(), error=error)


@pytest.mark.parametrize("argument", ["error", "in_error"])
@pytest.mark.parametrize(
    "errors",
    [
        pd.DataFrame({"Error": [1, 5, 2], "Node": list("qrq"), "age": 40}),
        pl.DataFrame({"who": ["q", "r"], "lost": [3, 5]}),
        pd.DataFrame({"lost": [3, 5]}, ["q", "r"]),
        pd.DataFrame({"age": 40, "error": [3, 5]}, ["q", "r"]),
    ],
)
def test_errors_may_be_a_frame(errors, argument):
    network = to_network(nx.path_graph("pqr"), **{argument: errors})
    assert getattr(network, argument).tolist() == [0, 3, 5]


def test_one_frame_may_hold_both_kinds_of_error():
    errors = pd.DataFrame({"in_error": [1, 2], "error": [3, 4]}, [2, 9])
    network = to_network(table(), error=errors, in_error=errors)
    assert network.error.tolist() == [0, 3, 0, 0, 4]
    assert network.in_error.tolist() == [0, 1, 0, 0, 2]
    with pytest.raises(ValueError, match=r"which column is the error.*rename"):
        to_network(table(), error=pd.DataFrame({"node": [1], "x": [2], "y": [3]}))


EVENTS = table().assign(time=DAYS + pd.to_timedelta([1, 9, 3, 20, 5], unit="h"))


def summary(events):
    return events.nodes, events.lengths.tolist(), np.array(events.seen).tolist()


@pytest.mark.parametrize(
    "frame",
    [
        EVENTS.set_axis(["From", "To", "Count", "Timestamp"], axis=1),
        pl.from_pandas(EVENTS.set_axis(["caller", "callee", "n", "seen"], axis=1)),
        EVENTS.set_index("time"),
        EVENTS.set_index("time").rename_axis(None),
        EVENTS.groupby(["time", *ENDS])["weight"].sum(),
        EVENTS.assign(timestamp=0, stop="Main Street"),
        EVENTS.assign(date=DAYS, time=EVENTS["time"].dt.strftime("%H:%M")),
    ],
)
def test_the_columns_of_events_are_found_in_the_same_way(frame):
    G = nx.from_pandas_edgelist(EVENTS, edge_attr=True, create_using=nx.MultiDiGraph)
    assert summary(to_events(frame)) == summary(to_events(G))


def test_an_end_is_found_unless_it_is_turned_off():
    ends = EVENTS["time"] + pd.Timedelta(days=2)
    frame = EVENTS.assign(Finished=ends)
    assert summary(to_events(frame)) == summary(to_events(EVENTS, duration="2D"))
    assert summary(to_events(frame, EventColumns(end=None))) == summary(to_events(EVENTS))


def test_a_length_beside_days_is_not_their_time_of_day():
    days = EVENTS.assign(time=DAYS)
    lengths = ["3:45", "1:10", "9:00", "2:30", "4:05"]
    assert summary(to_events(days.assign(length=lengths))) == summary(to_events(days))


def test_a_column_may_call_the_events_undirected():
    frame = EVENTS.assign(Type="Undirected")
    assert summary(to_events(frame)) == summary(to_events(EVENTS, directed=False))
    assert summary(to_events(frame, directed=True)) == summary(to_events(EVENTS))


def test_the_errors_of_events_may_be_a_frame_with_or_without_times():
    errors = pd.DataFrame({"Node": [2, 9], "Error": [4, 1]})
    with pytest.warns(UserWarning, match="in no event are left out: '9'"):
        assert to_events(EVENTS, error=errors).network.error.tolist() == [0, 4, 0, 0]
    timed = to_events(EVENTS, error=errors[:1].assign(Date=DAYS[3]))
    expected = to_events(EVENTS, error=[(2, DAYS[3], 4)])
    assert np.array(timed.lost).tolist() == np.array(expected.lost).tolist()
