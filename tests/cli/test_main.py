"""What only a process of its own can show."""

import os
import subprocess
import sys

import pytest

from nx_flowstability import load

COMMAND = [sys.executable, "-m", "nx_flowstability"]


@pytest.mark.parametrize("arguments", [["--version"], ["run", "--help"]])
def test_help_and_version_import_nothing_heavy(arguments):
    traced = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    done = subprocess.run(traced, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & {"numba", "numpy", "networkx", "pandas"}


@pytest.mark.skipif(os.name != "posix", reason="Windows reports a closed pipe otherwise")
def test_a_closed_pipe_is_quiet_and_costs_no_file(command):
    command("run links.csv --times 1 -o r.json")
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        done = subprocess.run(
            [*COMMAND, "show", "r.json", "-o", "copy.json"], stdout=pipe, stderr=subprocess.PIPE
        )
    assert (done.returncode, done.stderr) == (141, b"Wrote copy.json\n")
    assert load("copy.json") == load("r.json")


def test_an_ascii_terminal_gets_escapes(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,count\na,b,1\nb,a,три\n", encoding="utf-8")
    done = subprocess.run(
        [*COMMAND, "run", tmp_path / "links.csv"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert done.returncode == 2
    assert rb"\u0442" in done.stderr
    assert b"Traceback" not in done.stderr
