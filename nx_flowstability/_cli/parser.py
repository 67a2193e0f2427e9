"""The commands and their flags. Nothing heavy is imported here."""

import argparse
from typing import Any

from .. import __version__
from .._files.reading.options import FORMATS

# The library's own table is behind numba. A test keeps the two alike.
CHOICES = {
    "method": ("auto", "exact", "linear", "first_order"),
    "initial": ("uniform", "stationary"),
    "dangling": ("prune", "stay"),
    "refine": ("pruned", "all"),
    "select": ("nvi", "mdl"),
    "optimizer": ("auto", "leidenalg"),
}
_CHOICE_HELP = {
    "method": "exact holds N x N arrays, the others stay sparse (default: auto, by size)",
    "initial": "where walkers start (default: uniform)",
    "dangling": "remove nodes with no way out, or keep their walkers, as acyclic graphs need "
    "(default: prune)",
    "refine": "afterwards, move the pruned nodes, or all, to the community that best explains "
    "their edges (default: none)",
    "select": "choose the time where the partition changes least, or where it describes the "
    "network best (default: nvi)",
    "optimizer": "leidenalg alone is far slower (default: auto)",
}
_RUN_EXAMPLES = """\
  flowstability run links.csv --csv communities.csv
  flowstability run links.csv --errors errors.csv --seed 1 -o result.json
  flowstability run links.csv --refine all --select mdl --plot scan.png
  flowstability run crawl.txt.gz --times 0.5 1 2 --checkpoint crawl.checkpoint
"""
_SHOW_EXAMPLES = """\
  flowstability show result.json
  flowstability show result.json --time 2 --csv communities.csv
"""
_DEMO_EXAMPLES = """\
  flowstability demo
"""


def build_parser() -> argparse.ArgumentParser:
    """The parser. A flag's destination is the keyword that the library has for it."""
    parser = argparse.ArgumentParser(
        prog="flowstability",
        epilog=f"examples:\n{_DEMO_EXAMPLES}{_RUN_EXAMPLES}{_SHOW_EXAMPLES}\n"
        "flowstability COMMAND --help lists a command's flags.",
        **_style("Find communities in directed networks with missing edges."),
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, purpose: str, examples: str) -> argparse.ArgumentParser:
        style = _style(f"{purpose[0].upper()}{purpose[1:]}.")
        return commands.add_parser(name, help=purpose, epilog=f"examples:\n{examples}", **style)

    run = command("run", "scan the network in a file", _RUN_EXAMPLES)
    run.add_argument(
        "edges", metavar="EDGES", help="an edge list, or GML, GraphML, GEXF or Pajek; or gzipped"
    )
    for add_flags in (_add_errors, _add_outputs, _add_method, _add_work, _add_reading):
        add_flags(run)

    show = command("show", "print a saved result", _SHOW_EXAMPLES)
    show.add_argument("result", metavar="RESULT", help="a file written by -o")
    show.add_argument(
        "--time", type=float, metavar="T", help="the time to list and export (default: the best)"
    )
    _add_outputs(show)

    demo = command("demo", "find planted blocks in a network that has lost edges", _DEMO_EXAMPLES)
    demo.add_argument(
        "--seed", type=int, default=0, metavar="N", help="for the network and the scan (default: 0)"
    )
    _add_outputs(demo)
    return parser


def _style(description: str) -> dict[str, Any]:
    return {
        "description": description,
        "formatter_class": argparse.RawDescriptionHelpFormatter,
        "allow_abbrev": False,  # a flag added later would break the scripts that abbreviate
    }


def _add_errors(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("missing edges").add_argument
    add("--errors", metavar="FILE", help="the weight each node has lost: node,error[,in_error]")
    for name, links in (("error", "outgoing"), ("in_error", "incoming")):
        flag = name.replace("_", "-")
        add(
            f"--{flag}-attribute",
            dest=name,
            metavar="NAME",
            help=f"the node attribute with the {links} weight lost (default: {name}, if any)",
        )
        add(f"--no-{flag}", dest=name, action="store_const", const=False, help="ignore it")


def _add_outputs(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("outputs").add_argument
    add("-o", "--output", metavar="FILE", help="save the result as JSON, gzipped if FILE ends .gz")
    add("--csv", metavar="FILE", help="write node,community,role for the chosen time")
    add(
        "--raw-names",
        action="store_true",
        help="in the CSV, put no ' before names that a spreadsheet would take for formulas",
    )
    add("--plot", metavar="FILE", help="draw the scan, as in scan.png, scan.pdf or scan.svg")


def _add_method(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("method").add_argument
    add(
        "--times",
        type=_numbers,
        nargs="+",
        metavar="T",
        help="Markov times; longer ones give larger communities (default: 1/32 to 32)",
    )
    for name, choices in CHOICES.items():
        add(f"--{name}", choices=choices, help=_CHOICE_HELP[name])
    add(
        "--stationary-time",
        type=float,
        metavar="T",
        help="when the linear method reaches its limit (default: 10)",
    )
    add("--tries", type=int, metavar="N", help="restarts at each time (default: while they pay)")
    add("--seed", type=int, metavar="N", help="repeats a result (default: drawn, and printed)")


def _add_work(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("long scans").add_argument
    add("--checkpoint", metavar="FILE", help="keep finished work here, and resume from it")
    add("--n-jobs", type=int, metavar="N", help="parallel workers (default: every core)")
    add(
        "--progress",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="show a bar on standard error, as by default, or none",
    )


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading (detected unless given)").add_argument
    add("--source", metavar="COLUMN", help="its title, or its number counted from 1")
    add("--target", metavar="COLUMN", help="the same")
    add("--weight", metavar="COLUMN", help="the same, or a graph format's edge attribute")
    add("--no-weight", dest="weight", action="store_const", const=False, help="each row counts 1")
    add("--delimiter", metavar="MARK", help="a character, or comma, semicolon, tab, pipe or space")
    add("--header", action=argparse.BooleanOptionalAction, help="whether there is a row of titles")
    add("--comments", metavar="MARKS", help="characters that start a comment line; '' for none")
    add("--encoding", metavar="NAME", help="a code page, such as cp1252")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--format", choices=FORMATS, help="the kind of file")


def _numbers(text: str) -> list[float]:
    """``--times 1,2`` is as good as ``--times 1 2``."""
    try:
        return [float(part) for part in text.split(",") if part]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number") from None
