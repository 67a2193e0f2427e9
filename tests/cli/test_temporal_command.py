import inspect
import re
from pathlib import Path

import pandas as pd
import pytest

from nx_flowstability import load, temporal_flow_stability
from nx_flowstability._cli.parser import build_parser

# Two pairs meet twice, and then swap partners.
EVENTS = [("1", "2", 0), ("3", "4", 0), ("2", "1", 1), ("4", "3", 1), ("2", "3", 3), ("4", "1", 3)]
UNIX_START = 1_400_000_000


def write_events(row, head=""):
    rows = (
        row.format(u=u, v=v, t=t, unix=UNIX_START + 20 * t, day=t + 11, n=t + 1)
        for u, v, t in EVENTS
    )
    Path("events").write_text(head + "\n".join(rows))


def assert_as_the_library(command, flags, events=EVENTS, **keywords):
    done = command("temporal events --times 2 --seed 0 -o r.json", *flags.split())
    assert done.status == 0, done.err
    result = load("r.json")
    expected = temporal_flow_stability(events, 2, seed=0, **keywords)
    assert (result[2], result.backward[2]) == (expected[2], expected.backward[2])
    assert result.quality[2] == pytest.approx(expected.quality[2], rel=1e-12)
    return done


@pytest.mark.parametrize(
    ("head", "row", "flags", "keywords"),
    [
        ("", "{u} {v} {unix}", "", {}),
        ("", "{u} {v} {unix}000000001", "", {}),
        ("", "{u} {v} {unix}", "--undirected", {"directed": False}),
        ("", "{unix}\t{u}\t{v}\tA\tB", "", {"directed": False}),
        ("", "{unix} {u} {v}", "--directed --duration 10", {"duration": 0.5}),
        ("", "{u} {v} {unix}", f"--start {UNIX_START + 20}", {"start": 1}),
        ("from,to,date\n", "{u},{v},2024-03-{day}", "--stop 2024-03-13", {"stop": 2}),
        ("", "{u},{v},2024-03-{day}T00:00Z", "--duration 12h", {"duration": 0.5}),
        ("", "{u},{v},{day}/03/2024", "", {}),
        ("", "{u},{v},0{n}/03/24", "--day-first --stop 03/03/24", {"stop": 2}),
        ("", "{u},{v},03/0{n}/2024", "--month-first", {}),
        ("", "{u},{v},202403{day}", "--start 20240312", {"start": 1}),
        ("from,to,time,len\n", "{u},{v},{t},2", "--duration len", {"duration": 2}),
        ("a,b,c\n", "{t},{v},{u}", "--time a --source c --target 2", {}),
    ],
)
def test_a_file_gives_what_the_library_gives(command, head, row, flags, keywords):
    write_events(row, head)
    assert "4 nodes, 6 events" in assert_as_the_library(command, flags, **keywords).err


def test_ends_and_weights_reach_the_scan(command):
    frame = pd.DataFrame(EVENTS, columns=["source", "target", "time"]).assign(
        end=5, weight=range(1, 7)
    )
    frame.rename(columns={"end": "over"}).to_csv("events")
    assert_as_the_library(command, "--end over", frame)


@pytest.mark.parametrize(
    ("text", "error"),
    [("node,error\n2,3\n", {"2": 3}), ("node,time,error\n2,1,3\n", [("2", 1, 3)])],
)
def test_errors_are_totals_or_lost_events(command, text, error):
    write_events("{u} {v} {t}")
    Path("lost.csv").write_text(text)
    assert_as_the_library(command, "--errors lost.csv --csv c.csv", error=error)
    assert len(Path("c.csv").read_text().splitlines()) == 5


@pytest.mark.parametrize(
    ("rows", "flags", "said"),
    [
        ("a,b,1,2\nb,a,soon,\n", "", "time of events, line 4 is 'soon'"),
        ("a,b,1,2\nb,a,,3\n", "", "events, line 4: .* has no time"),
        ("a,b,5,2\n", "", "end of events, line 3 is 2, before its beginning"),
        ("a,b,03/04/2024,\n", "", "events, line 3 .* day-first and as month-first"),
        ("a,b,2024-03-04T10:00Z,\nb,a,2024-03-04,\n", "", "events, line 4.* without a time zone"),
        ("a,b,1,2\n", "--start 7", "the events run from 1 to 2"),
        ("a,b,1,2\n", "--errors lost.csv", "time of lost.csv, line 2 is 'x'"),
        ("a,b,1,2\n", "-o events", "would overwrite the input"),
    ],
)
def test_bad_events_are_refused_with_the_line_and_the_cause(command, rows, flags, said):
    Path("events").write_text("# a note\nsource,target,time,end\n" + rows)
    Path("lost.csv").write_text("node,time,error\na,x,1\n")
    done = command(f"temporal events {flags}")
    assert done.status == 2
    assert re.search(f"flowstability: error: .*{said}", done.err)


def test_every_keyword_has_a_flag():
    flags = vars(build_parser().parse_args(["temporal", "events"]))
    keywords = set(inspect.signature(temporal_flow_stability).parameters)
    assert keywords - set(flags) == {"error", "directed"}  # --errors and --directed


def test_run_sums_the_events_and_points_here(command):
    write_events("{u} {v} {unix}")
    done = command("run events --times 1 --undirected")
    assert done.status == 0
    assert re.search("flowstability temporal.*undirected.*4 nodes, 8 edges", done.err, re.DOTALL)
