"""Tables of timed events, and their errors."""

from functools import partial

import pandas as pd
import pytest

from nx_flowstability._network.convert_events import to_events
from nx_flowstability._reading.events_file import read_events

pytestmark = pytest.mark.filterwarnings("ignore:.*SocioPatterns")

T = 1_400_000_000
EVENTS = [("1", "2", T + 20), ("2", "3", T + 40), ("3", "1", T + 100)]


@pytest.fixture
def events(read):
    return partial(read, reader=read_events, name="events.txt")


def table(row, head=""):
    """The events as text. In the template ``row``, t is a Unix time and s a small number."""
    return head + "\n".join(row.format(u=u, v=v, t=t, s=t - T) for u, v, t in EVENTS)


def rows(file, *roles):
    roles = ("source", "target", "time", *roles)
    return list(zip(*(file.events.columns[role].tolist() for role in roles), strict=True))


@pytest.mark.parametrize(
    ("head", "row", "directed"),
    [
        ("", "{u} {v} {t}", True),
        ("", "{t} {u} {v}", False),
        ("", "{t}\t{u}\t{v}\t3B\t4A", False),
        ("% asym positive\n", "{u} {v} 1 {t}", True),
        ("% sym positive\n", "{u} {v} 1 {t}", False),
        ("Timestamp,subject,To,From\n", "{t},hello,{v},{u}", True),
        ("# SRC DST UNIXTS\n", "{u} {v} {t}", True),
        ("caller,callee,seen\n", "{u},{v},{t}", True),
        ("Source,Target,Type,Start\n", "{u},{v},Undirected,{t}", False),
        ("", '{{"from": {u}, "to": {v}, "time": {t}}}', True),
    ],
)
def test_every_layout_gives_the_same_events(events, head, row, directed):
    file = events(table(row, head))
    assert (rows(file), file.directed) == (EVENTS, directed)


@pytest.mark.parametrize(
    ("head", "row"), [("", "{u} {v} {s}"), ("", "{s} {u} {v}"), ("% asym\n", "{u} {v} 1 {s}")]
)
def test_times_need_not_count_from_1970(events, head, row):
    assert rows(events(table(row, head))) == [(u, v, t - T) for u, v, t in EVENTS]


@pytest.mark.parametrize(
    "text",
    [
        "1 7 8\n2 8 9\n3 9 7\n",
        "0 1 2\n1 2 1\n2 1 2\n3 2 1\n",
        "a b 1 5\nb a 2 3\n",
    ],
)
def test_small_numbers_that_could_each_be_the_time_are_refused(events, text):
    with pytest.raises(ValueError, match=r"which column is the time.*--time"):
        events(text)


@pytest.mark.parametrize("row", ["{s} n{u} n{v}", "n{u} {s} n{v}", "n{u} n{v} {s}"])
def test_beside_two_names_the_number_is_the_time(events, row):
    file = events("\n".join(row.format(u=u, v=v, s=7 - int(u)) for u, v, _ in EVENTS))
    assert rows(file) == [("n1", "n2", 6), ("n2", "n3", 5), ("n3", "n1", 4)]
    assert file.directed


@pytest.mark.parametrize("titles", ["from to time", "caller callee time"])
def test_a_title_that_splits_like_a_row_of_events_is_skipped(events, titles):
    assert rows(events(table("{u} {v} {t}", f"Calls in May\n{titles}\n"))) == EVENTS


def test_keywords_choose_the_columns(events):
    file = events("9 a 4 b 2.5\n", source=2, target="4", time=3, end=1, weight=5, undirected=True)
    assert (rows(file, "end", "weight"), file.directed) == ([("a", "b", 4, 9, 2.5)], False)


@pytest.mark.parametrize(
    ("text", "time"),
    [
        (f"a b {T}000000001", T * 10**9 + 1),
        ("a b 2020-03-01 10:30:00", "2020-03-01 10:30:00"),
        ("from,to,time,date\na,b,10:30,2020-03-01", "2020-03-01 10:30"),
        ("a,b,20200301", "2020-03-01"),
        ("from;to;time\na;b;1,5", "1.5"),
    ],
)
def test_a_time_keeps_its_full_precision(events, text, time):
    assert rows(events(text)) == [("a", "b", time)]


def test_an_end_may_be_blank_and_a_row_undirected(events):
    file = events("from,to,start,end,type\na,b,1,,Directed\nb,c,2,5,Undirected\n")
    assert rows(file, "end") == [("a", "b", 1, None), ("b", "c", 2, "5"), ("c", "b", 2, "5")]


@pytest.mark.parametrize(
    ("needs", "write"), [("pyarrow", "to_parquet"), ("python_calamine", "to_excel")]
)
def test_dates_come_through_parquet_and_excel(tmp_path, needs, write):
    pytest.importorskip(needs)
    pytest.importorskip("openpyxl")
    times = pd.to_datetime(["2020-03-01 00:00", "2020-03-01 06:00", "2020-03-02 00:00"])
    frame = pd.DataFrame({"source": list("abc"), "target": list("bca"), "time": times})
    path = tmp_path / "events.xlsx"
    getattr(frame, write)(path)
    assert list(to_events(read_events(path).events).lengths) == list(to_events(frame).lengths)


@pytest.mark.parametrize("errors", ["node,error,time,end\n2,0.5,7,9\n", "2 7 0.5 9\n"])
def test_errors_with_times_are_lost_events(events, errors):
    lost = events(table("{u} {v} {s}"), errors).error.columns
    expected = {"node": ["2"], "time": [7], "error": [0.5], "end": [9]}
    assert {role: values.tolist() for role, values in lost.items()} == expected


def test_errors_without_times_are_totals(events):
    with pytest.warns(UserWarning, match="in no event are left out: 'z'"):
        assert events(table("{u} {v} {t}"), "2,1\nz,1\n2,0.5\n").error == {"2": 1.5}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\nb,c\n", "no column for the time"),
        ("source,target,time\n", "no events"),
        ("from,to,time\na,b,1\nb,c\n", "line 3: .* has no time"),
        ('Source,Target,timeset\na,b,"<[1, 2]>"\n', "Gephi's timeset"),
        ("*Vertices 2\n", r"a graph \(pajek\)"),
    ],
)
def test_a_file_without_events_is_refused(events, text, cause):
    with pytest.raises(ValueError, match=rf"events\.txt.*{cause}"):
        events(text)


def test_the_real_events_read_as_they_are(data_dir):
    (path,) = (data_dir / "temporal" / "college_msg").glob("events*")
    assert str(read_events(path).description).endswith("1,899 nodes, 59,835 events")


def test_only_the_sociopatterns_layout_is_undirected_with_a_warning(events):
    with pytest.warns(UserWarning, match="both ways.*--directed"):
        assert not events(table("{t} {u} {v}")).directed
    assert events(f"{T + 1} a b\n{T + 8} b a\n").directed
    assert events("1 7 8\n2 8 9\n", time=1).directed


@pytest.mark.parametrize(
    ("head", "row", "options"),
    [
        ("from,to,started_at,ended_at", "{u},{v},{a},{b}", {}),
        ("time_end,time_start,from,to", "{b},{a},{u},{v}", {}),
        ("from,to,date,start_time,end_time", "{u},{v},{a:%Y-%m-%d},{a:%H:%M},{b:%H:%M}", {}),
        ("from,to,start,end", "{u},{v},{a},{b:%I:%M %p}", {}),
        (
            "from,to,start_date,start_time,end_date,end_time",
            "{u},{v},{a:%Y-%m-%d,%H:%M},{b:%Y-%m-%d,%H:%M}",
            {},
        ),
        ("", "{u} {v} {a} {b}", {}),
        ("start,end,time,duration", "{u},{v},{a:%Y%m%d%H%M%S},{s}", {}),
        ("from,to,date,duration", "{u},{v},{a:%m/%d/%y %H:%M},{m}min", {}),
        ("from,to,date,talk", "{u},{v},{a:%d.%m.%y %H:%M},{s}", {"duration": "talk"}),
    ],
)
def test_ends_and_durations_are_used_and_are_no_weights(events, head, row, options):
    begins = pd.to_datetime(["2024-03-13 09:00", "2024-03-13 09:30", "2024-03-13 23:00"])
    spans = list(zip("abc", "bca", begins, [60, 120, 90], strict=True))
    lines = [
        row.format(u=u, v=v, a=a, b=a + pd.Timedelta(minutes=m), m=m, s=60 * m)
        for u, v, a, m in spans
    ]
    found = to_events(events("\n".join([head, *lines]), **options).events, **options)
    assert list(31 * found.lengths) == pytest.approx([1, 1, 3, 23, 3])
    assert found.seen.weights.tolist() == [1, 1, 1]


def test_times_of_day_alone_are_read(events):
    assert list(to_events(events("a,b,09:00\nb,a,09:01\n").events).lengths) == [0.5, 0.5]
