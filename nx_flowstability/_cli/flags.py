"""The flags, in the groups in which ``--help`` lists them. Each function adds one group.

Most flags are None unless they are given, so that the defaults stay the library's. The flags of
a scan's options are made from the library's own table of them.
"""

from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from collections.abc import Iterable
from typing import Any

from .._reading.formats import FORMATS
from .._scan.options import CHOICES, KEYWORDS

# The library's choices without None, which is chosen by leaving the flag out.
FLAG_CHOICES = {
    name: tuple(choice for choice in choices if choice is not None)
    for name, choices in CHOICES.items()
}

_RAW_NAMES_HELP = "in the CSV, put no ' before names that a spreadsheet would take for formulas"


def add_network_flags(parser: ArgumentParser) -> None:
    """Add the file of edges, and the flags that say where its errors come from."""
    parser.add_argument(
        "edges", metavar="EDGES", help="an edge list, a matrix or a graph file; may be compressed"
    )
    add = parser.add_argument_group("missing edges (optional)").add_argument
    add(
        "--errors",
        metavar="FILE",
        help="a table of node,error[,in_error]: the outgoing [and incoming] weight that each lost",
    )
    for keyword, direction in (("error", "outgoing"), ("in_error", "incoming")):
        flag = keyword.replace("_", "-")
        add(
            f"--{flag}-attribute",
            dest=keyword,
            metavar="NAME",
            help=f"the node attribute with the {direction} weight lost "
            f"(default: {keyword}, if any)",
        )
        add(f"--no-{flag}", dest=keyword, action="store_const", const=False, help="ignore it")


def add_event_flags(parser: ArgumentParser) -> None:
    """Add the file of events, and the flags that only a temporal network has."""
    parser.add_argument("events", metavar="EVENTS", help="a table of source, target and time")
    add = parser.add_argument_group("events").add_argument
    add("--time", metavar="COLUMN", help="when each event begins: a title, or a number from 1")
    add("--end", metavar="COLUMN", help="when each ends, if known")
    add(
        "--duration",
        metavar="LENGTH",
        help="how long one without an end lasts, or the title of a column of lengths; with dates, "
        "seconds or as in 15min (default: a column called duration, or else the least gap)",
    )
    add("--day-first", dest="day_first", action="store_const", const=True, help="03/04 is 3 April")
    add(
        "--month-first",
        dest="day_first",
        action="store_const",
        const=False,
        help="03/04 is 4 March",
    )
    add("--start", metavar="TIME", help="leave out what is earlier: a number or an ISO date")
    add("--stop", metavar="TIME", help="leave out what is from then on")
    add(
        "--errors",
        metavar="FILE",
        help="what was lost: totals as node,error, or events as node,time,error[,end]",
    )
    add(
        "--method",
        choices=("auto", "exact", "sampled"),
        default="auto",
        help="exact holds N x N arrays, and sampled simulates walkers (default: auto, by size)",
    )


def add_reading_flags(parser: ArgumentParser) -> None:
    """Add the flags that say how a file is read."""
    add = parser.add_argument_group("reading (detected unless given)").add_argument
    add("--source", metavar="COLUMN", help="the sources: a column's title, or its number from 1")
    add("--target", metavar="COLUMN", help="the targets, likewise")
    add("--weight", metavar="COLUMN", help="the weights, likewise, or a graph file's attribute")
    add("--no-weight", dest="weight", action="store_const", const=False, help="each row counts 1")
    add("--delimiter", metavar="MARK", help="a character, or comma, semicolon, tab, pipe or space")
    add("--header", action=BooleanOptionalAction, help="whether there is a row of titles")
    add("--comments", metavar="MARKS", help="characters that start a comment line; '' for none")
    add("--encoding", metavar="NAME", help="a code page, such as cp1252")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--format", choices=FORMATS, metavar="NAME", help=f"the kind of file: {', '.join(FORMATS)}")
    add("--two-mode", action="store_true", help="sources and targets are two kinds of node")
    add("--undirected", action="store_const", const=True, help="count each edge both ways")
    add(
        "--directed",
        dest="undirected",
        action="store_const",
        const=False,
        help="count each edge one way, whatever the file says",
    )


def add_community_flags(parser: ArgumentParser) -> None:
    """Add the flags for the arguments of ``flow_stability_communities``."""
    group = parser.add_argument_group("communities")
    add = group.add_argument
    add(
        "-k",
        "--n-communities",
        type=int,
        metavar="N",
        help="exactly N communities (default: selected)",
    )
    add("--min-size", type=int, metavar="N", help="no community with fewer nodes (default: 1)")
    add(
        "--max-size", type=int, metavar="N", help="no community with more nodes (default: no limit)"
    )
    add("--known", metavar="FILE", help="node,label rows: equal labels end together, others apart")
    add("--previous", metavar="FILE", help="an earlier run's --csv: stay near it, and keep its ids")
    add("--levels", action="store_true", help="give the CSV a column for each nested level")
    _add_keyword_flags(group, ["seed", "n_jobs"])
    add(
        "--progress",
        action=BooleanOptionalAction,
        help="show a bar on standard error (default: for long work in a terminal)",
    )


def add_method_flags(parser: ArgumentParser, option_names: Iterable[str]) -> None:
    """Add ``--times``, a flag for each of these options of a scan, and ``--seed``."""
    group = parser.add_argument_group("method")
    group.add_argument(
        "--times",
        type=_parse_numbers,
        nargs="+",
        metavar="T",
        help="Markov times; longer ones give larger communities (default: 1/32 to 32)",
    )
    _add_keyword_flags(group, [*option_names, "seed"])


def add_execution_flags(parser: ArgumentParser) -> None:
    """Add the flags for the checkpoint, the workers and the progress bar."""
    group = parser.add_argument_group("long scans")
    _add_keyword_flags(group, ["checkpoint", "n_jobs", "progress"])


def add_partition_output_flags(parser: ArgumentParser, figure_name: str) -> Any:
    """Add the outputs of one partition, and return their group so that it can be extended."""
    parser.set_defaults(output=None)
    group = parser.add_argument_group("outputs")
    add = group.add_argument
    add("--csv", metavar="FILE", help="write node,community,role")
    add(
        "--confidence",
        action="store_true",
        help="add the probability that each node's community is right",
    )
    add(
        "--export",
        metavar="FILE",
        action="append",
        help="write the nodes as .csv, the network for Gephi as .gexf or .graphml, or a page to "
        "explore it in a browser as .html; may be repeated",
    )
    add("--nodes", metavar="FILE", help="a table of node attributes, to add to those files")
    add("--methods", action="store_true", help="print a paragraph for a paper's methods section")
    add("--raw-names", action="store_true", help=_RAW_NAMES_HELP)
    add(
        "--plot",
        metavar="FILE",
        help=f"draw the {figure_name}, as in {figure_name}.png, .pdf or .svg",
    )
    return group


def add_scan_output_flags(parser: ArgumentParser) -> None:
    """Add the outputs of a scan: those of one partition, and the saved result."""
    group = add_partition_output_flags(parser, figure_name="scan")
    group.add_argument(
        "-o", "--output", metavar="FILE", help="save the result as JSON, gzipped if FILE ends .gz"
    )


def add_link_output_flags(parser: ArgumentParser) -> None:
    """Add the outputs of a ranking of links, and ``--seed``."""
    parser.set_defaults(
        output=None, plot=None, confidence=False, export=None, nodes=None, methods=False
    )
    group = parser.add_argument_group("outputs")
    group.add_argument("--csv", metavar="FILE", help="write source,target,probability")
    group.add_argument("--raw-names", action="store_true", help=_RAW_NAMES_HELP)
    _add_keyword_flags(group, ["seed"])


def _add_keyword_flags(group: Any, names: Iterable[str]) -> None:
    """Add a flag for each of these entries of the library's table of keywords."""
    for name in names:
        keyword = KEYWORDS[name]
        flag = "--" + name.replace("_", "-")
        if keyword.parse is bool:
            group.add_argument(flag, action=BooleanOptionalAction, default=True, help=keyword.help)
            continue
        help_text = keyword.help
        if keyword.shown_default:
            help_text += f" (default: {keyword.shown_default})"
        group.add_argument(
            flag,
            type=keyword.parse,
            choices=FLAG_CHOICES.get(name),
            metavar=keyword.metavar,
            help=help_text,
        )


def _parse_numbers(text: str) -> list[float]:
    """Split one argument at its commas, so that ``--times 1,2`` means ``--times 1 2``."""
    try:
        return [float(part) for part in text.split(",") if part]
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a number") from None
