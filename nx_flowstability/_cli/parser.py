"""The commands and their flags. Nothing heavy is imported here."""

import argparse
from typing import Any

from .._version import __version__
from .method_flags import add_keywords, add_method, add_work
from .reading_flags import add_reading
from .temporal_flags import TEMPORAL_EXAMPLES, add_temporal

_COMMUNITIES_EXAMPLES = """\
  flowstability communities links.csv --csv communities.csv
  flowstability communities links.csv --errors errors.csv --confidence --plot network.png
  flowstability communities links.csv -k 5 --min-size 10
  flowstability communities may.csv --known labels.csv --previous april-out.csv --csv may-out.csv
"""
_RUN_EXAMPLES = """\
  flowstability run links.csv --csv communities.csv
  flowstability run links.csv --errors errors.csv --seed 1 -o result.json
  flowstability run links.csv --refine all --select mdl --plot scan.png
  flowstability run crawl.txt.gz --times 0.5 1 2 --checkpoint crawl.checkpoint
"""
_LINKS_EXAMPLES = """\
  flowstability links links.csv --errors errors.csv --csv lost.csv
"""
_SHOW_EXAMPLES = """\
  flowstability show result.json
  flowstability show result.json --time 2 --csv communities.csv
"""
_DEMO_EXAMPLES = """\
  flowstability demo
"""
_STYLE: dict[str, Any] = {
    "formatter_class": argparse.RawDescriptionHelpFormatter,
    "allow_abbrev": False,  # a flag added later would break the scripts that abbreviate
}
_RAW_NAMES = "in the CSV, put no ' before names that a spreadsheet would take for formulas"


def build_parser() -> argparse.ArgumentParser:
    """The parser. A flag's destination is the keyword that the library has for it."""
    parser = argparse.ArgumentParser(
        prog="flowstability",
        epilog=f"examples:\n{_DEMO_EXAMPLES}{_COMMUNITIES_EXAMPLES}{_RUN_EXAMPLES}"
        f"{_LINKS_EXAMPLES}{TEMPORAL_EXAMPLES}{_SHOW_EXAMPLES}\n"
        "flowstability COMMAND --help lists a command's flags.",
        description="Find communities in directed networks with missing edges.",
        **_STYLE,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, purpose: str, examples: str, *groups: Any) -> Any:
        style: dict = _STYLE | {"description": f"{purpose.capitalize()}.", "help": purpose}
        own = commands.add_parser(name, epilog=f"examples:\n{examples}", **style)
        for add_flags in groups:
            add_flags(own)
        return own.add_argument

    flags: Any = _add_network, _add_choice, _add_partition_outputs, add_reading
    command("communities", "find the best partition of a file", _COMMUNITIES_EXAMPLES, *flags)
    flags = _add_network, _add_outputs, add_method, add_work, add_reading
    command("run", "scan the network in a file at every scale", _RUN_EXAMPLES, *flags)
    flags = _add_network, _add_link_outputs, add_reading
    command("links", "rank the links that were most likely lost", _LINKS_EXAMPLES, *flags)
    flags = add_temporal, _add_outputs, add_work, add_reading
    command("temporal", "scan the events in a file", TEMPORAL_EXAMPLES, *flags)

    add = command("show", "print a saved result", _SHOW_EXAMPLES, _add_outputs)
    add("result", metavar="RESULT", help="a file written by -o")
    add("--time", type=float, metavar="T", help="the time to list and export (default: the best)")
    purpose = "find planted blocks in a network that has lost edges"
    add = command("demo", purpose, _DEMO_EXAMPLES, _add_outputs)
    add("--seed", type=int, default=0, metavar="N", help="of the network and the scan (default: 0)")
    return parser


def _add_network(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "edges", metavar="EDGES", help="an edge list, a matrix or a graph format; may be packed"
    )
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


def _add_choice(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("communities")
    add = group.add_argument
    add("-k", "--n-communities", type=int, metavar="N", help="exactly so many (default: the best)")
    add("--min-size", type=int, metavar="N", help="fold smaller ones into the others (default: 1)")
    add("--known", metavar="FILE", help="node,label for some nodes, to guide the others")
    add("--previous", metavar="FILE", help="an earlier run's CSV: stay near it, and keep its ids")
    add("--levels", action="store_true", help="give the CSV a column for each nested level")
    add_keywords(group, "seed", "n_jobs")
    add(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show a bar on standard error (default: for long work in a terminal)",
    )


def _add_partition_outputs(parser: argparse.ArgumentParser, drawn: str = "network") -> Any:
    parser.set_defaults(output=None)
    add = parser.add_argument_group("outputs").add_argument
    add("--csv", metavar="FILE", help="write node,community,role")
    add(
        "--confidence",
        action="store_true",
        help="add the probability that each node's community is right",
    )
    add("--raw-names", action="store_true", help=_RAW_NAMES)
    add("--plot", metavar="FILE", help=f"draw the {drawn}, as in {drawn}.png, .pdf or .svg")
    return add


def _add_link_outputs(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(output=None, plot=None, confidence=False)
    group = parser.add_argument_group("outputs")
    group.add_argument("--csv", metavar="FILE", help="write source,target,probability")
    group.add_argument("--raw-names", action="store_true", help=_RAW_NAMES)
    add_keywords(group, "seed")


def _add_outputs(parser: argparse.ArgumentParser) -> None:
    add = _add_partition_outputs(parser, "scan")
    add("-o", "--output", metavar="FILE", help="save the result as JSON, gzipped if FILE ends .gz")
