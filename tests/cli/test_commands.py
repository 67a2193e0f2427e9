import inspect
import re
import shlex
import sys
from dataclasses import asdict
from pathlib import Path

import pytest

from nx_flowstability import __version__, delta_flow_stability, load, read_graph
from nx_flowstability._cli import inputs, parser
from nx_flowstability._cli.flags import FLAG_CHOICES
from nx_flowstability._network.array_graph import ArrayDiGraph
from nx_flowstability._scan.options import CHOICES

TRIANGLES = "node,community,role\n" + "".join(
    [f"{node},0,upstream\n" for node in "abc"] + [f"{node},1,downstream\n" for node in "xyz"]
)


def test_run_says_what_it_read_and_gives_what_the_library_gives(command):
    Path("errors.csv").write_text("node,error\nz,0.5\n")
    done = command("run links.csv --errors errors.csv --seed 1 -o r.json --csv c.csv")
    expected = delta_flow_stability(read_graph("links.csv", errors="errors.csv"), seed=1)
    assert done.status == 0
    for said in ("column 'source'", "6 nodes, 7 edges", "1 node with errors", "100%"):
        assert said in done.err
    assert done.out.startswith(f"{expected!r}\n")
    assert "upstream" in done.out
    assert load("r.json").quality == expected.quality
    assert Path("c.csv").read_text() == TRIANGLES


def test_show_repeats_the_outputs_and_takes_a_time(command):
    ran = command("run links.csv --times 0.0123456789,2 4 -o r.json.gz")
    assert command("show r.json.gz --csv c.csv").out == ran.out
    assert Path("c.csv").read_text() == TRIANGLES
    early = command("show r.json.gz --time 0.0123457 --csv c.csv")
    assert "At time 0.0123457: 6 communities" in early.out
    assert Path("c.csv").read_text().endswith("z,5,core\n")
    missed = command("show r.json.gz --time 3")
    assert missed.status == 2
    assert missed.err.endswith("The nearest are: 0.0123457, 2, 4.\n")


@pytest.mark.parametrize("typed", ["5.66", "5.657", "5.65685", "5.656854249492381"])
def test_a_time_can_be_typed_as_it_was_printed(command, typed):
    command(f"run links.csv --times 4 {32**0.5} 5.67 -o r.json")
    assert "At time 5.65685: " in command(f"show r.json --time {typed}").out


def test_every_keyword_of_the_library_and_the_reader_has_a_flag():
    flags = vars(parser.build_parser().parse_args(["run", "links.csv"]))
    for function in (delta_flow_stability, read_graph):
        assert set(list(inspect.signature(function).parameters)[1:]) <= set(flags)
    assert {name: tuple(filter(None, c)) for name, c in CHOICES.items()} == FLAG_CHOICES


def test_the_flags_reach_the_scan(command):
    options = {
        "method": "linear",
        "stationary_time": 5,
        "initial": "stationary",
        "dangling": "stay",
        "landing": "learned",
        "refine": "all",
        "select": "mdl",
        "optimizer": "leidenalg",
        "tries": 2,
    }
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    done = command("run links.csv --times 1 --n-jobs 1 --no-progress -o r.json", *flags)
    assert asdict(load("r.json")._scan.options) == options
    assert "%" not in done.err


@pytest.mark.parametrize(
    ("flags", "error", "in_error"),
    [
        ("", 2, 3),
        ("--no-in-error", 2, None),
        ("--no-error --no-in-error", 0, None),
        ("--error-attribute lost --in-error-attribute error", 5, 2),
    ],
)
def test_errors_come_from_the_attributes_chosen(command, flags, error, in_error):
    Path("g.gml").write_text("graph [ node [ id 0 error 2 in_error 3 lost 5 ] ]")
    command(f"run g.gml --times 1 -o r.json {flags}")
    network = load("r.json")._scan.network
    assert network.error[0] == error
    assert (None if network.in_error is None else network.in_error[0]) == in_error


def test_the_same_command_resumes_from_its_checkpoint(command):
    first = command("run links.csv --checkpoint work")
    kept = Path("work").read_bytes()
    assert command("run links.csv --checkpoint work").out == first.out
    other = command("run links.csv --checkpoint work --dangling stay")
    assert (other.status, Path("work").read_bytes()) == (2, kept)
    assert "dangling='prune', not 'stay'" in other.err


def test_no_edge_dicts_are_built(command, monkeypatch):
    graphs = []
    convert = inputs.to_network
    monkeypatch.setattr(inputs, "to_network", lambda G, *a: graphs.append(G) or convert(G, *a))
    Path("errors.csv").write_text("node,error\nz,1\nlone,2\n")
    command("run links.csv --errors errors.csv --times 1 -o r.json --csv c.csv")
    assert ArrayDiGraph.pending_adjacency(*graphs) is not None
    assert "\nlone," in Path("c.csv").read_text()


def test_a_warning_is_one_line_that_names_the_flag(command):
    Path("tree.txt").write_text("1 2\n1 3\n3 4\n")
    done = command("run tree.txt --times 1")
    assert done.status == 0
    assert "flowstability: warning: Pruning left 4" in done.err
    assert "Use --dangling stay to keep them." in done.err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("run absent.csv", "absent.csv: No such file"),
        ("run links.csv --errors absent.csv", "absent.csv: No such file"),
        ("run links.csv --times 0", "must be a positive, finite number"),
        ("run links.csv --tries 0", "tries must be"),
        ("run links.csv -o nowhere/r.json", "-o nowhere/r.json cannot be written"),
        ("run links.csv -o nowhere/", "-o nowhere/ cannot be written"),
        ("run links.csv --csv .", "--csv . cannot be written"),
        ("run links.csv --csv -", "--csv needs the name of a file"),
        ("run links.csv --checkpoint nowhere/work", "--checkpoint nowhere/work cannot be written"),
        ("run links.csv --csv ./links.csv", "would overwrite the input links.csv"),
        ("run g.gml --errors links.csv -o links.csv", "would overwrite the input links.csv"),
        ("run links.csv -o out --csv ./out", "would overwrite the file of -o"),
        ("run links.csv -o out --checkpoint out", "would overwrite the file of --checkpoint"),
        ("run links.csv --plot scan.txt", "must end in one of .png"),
        ("show links.csv --csv links.csv", "would overwrite the input"),
        ("show links.csv", "links.csv: this is not a result"),
    ],
)
def test_bad_input_is_reported_in_one_line_before_any_work(command, line, cause):
    before = Path("links.csv").read_text()
    done = command(line)
    assert (done.status, done.out) == (2, "")
    assert done.err.startswith("flowstability: error: ")
    assert cause in done.err
    assert done.err.count("\n") == 1
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"links.csv": before}


def test_an_input_is_recognised_under_another_name(command):
    Path("twin.csv").hardlink_to("links.csv")
    assert "would overwrite" in command("run links.csv --csv twin.csv").err


def test_ctrl_c_is_quiet(command, monkeypatch):
    def interrupted(*args, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(inputs, "read_graph_with_summary", interrupted)
    assert vars(command("run links.csv")) == {"status": 130, "out": "", "err": ""}


def test_run_and_show_draw_the_scan(command):
    pytest.importorskip("matplotlib")
    command("run links.csv --times 1 2 -o r.json --plot scan.PNG")
    command("show r.json --plot scan.svg")
    assert Path("scan.PNG").read_bytes().startswith(b"\x89PNG")
    assert "<svg" in Path("scan.svg").read_text(encoding="utf-8")


def test_a_missing_matplotlib_is_said_before_any_work(command, monkeypatch):
    for name in list(sys.modules):
        if name.startswith("nx_flowstability._plots"):
            monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    done = command("run links.csv --plot scan.png")
    assert done.status == 2
    assert done.err.startswith("flowstability: error: ")
    assert "[plot]" in done.err


def test_the_demo_reports_how_close_each_result_is(command):
    out = command("demo").out
    assert "Planted: 6 communities, NMI 1.00" in out
    assert "flow_stability_communities(G): 6 communities, NMI 1.00" in out
    assert float(re.search(r"leidenalg's modularity: \d+ communities, NMI (\S+)", out)[1]) < 0.7
    chosen, closest = map(float, re.findall(r"NMI (\d\.\d\d)\.", out))
    assert 0 < chosen <= closest
    assert out.index("leidenalg") < out.index("Best time")


def test_the_examples_in_the_help_are_valid(command):
    assert command("--version").out == f"flowstability {__version__}\n"
    assert "--no-header" in command("run --help").out
    lines = command("--help").out.splitlines()
    examples = [shlex.split(line)[1:] for line in lines if line.startswith("  flowstability ")]
    parsed = [parser.build_parser().parse_args(example) for example in examples]
    commands = {"communities", "run", "links", "temporal", "show", "demo"}
    assert {args.command for args in parsed} == commands
