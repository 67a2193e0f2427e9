"""The subcommands, with their examples and the groups of flags that each one takes.

Neither this module nor ``flags`` imports numpy or anything else that is slow to import, so that
``--help`` answers at once.
"""

import argparse
from typing import Any

from .._scan.options import EVENT_OPTIONS, OPTIONS
from .._version import __version__
from . import flags

_COMMUNITIES_EXAMPLES = """\
  flowstability communities edges.csv --csv communities.csv
  flowstability communities edges.csv --errors errors.csv --confidence --plot network.png
  flowstability communities edges.csv --nodes people.csv --export study.gexf --methods
  flowstability communities edges.csv -k 5 --min-size 10
  flowstability communities may.csv --known labels.csv --previous april-out.csv --csv may-out.csv
"""
_RUN_EXAMPLES = """\
  flowstability run edges.csv --csv communities.csv
  flowstability run edges.csv --errors errors.csv --seed 1 -o result.json
  flowstability run edges.csv --refine all --select mdl --plot scan.png
  flowstability run crawl.txt.gz --times 0.5 1 2 --checkpoint crawl.checkpoint
"""
_LINKS_EXAMPLES = """\
  flowstability links edges.csv --errors errors.csv --csv lost.csv
  flowstability links edges.csv --errors errors.csv --pairs candidates.csv --csv scores.csv
"""
_TEMPORAL_EXAMPLES = """\
  flowstability temporal messages.txt --csv communities.csv
  flowstability temporal contacts.csv --undirected --duration 20 --errors lost.csv
  flowstability temporal mail.csv --start 2024-03-01 --stop 2024-04-01 -o march.json
"""
_SHOW_EXAMPLES = """\
  flowstability show result.json
  flowstability show result.json --time 2 --csv communities.csv
"""
_DEMO_EXAMPLES = """\
  flowstability demo
"""
_DESCRIPTION = """\
Find communities in directed, weighted networks by flow stability, which groups the nodes whose
random walkers end up in the same places. Start with the command "communities". If you know how
much outgoing weight each node has lost, you may give that as its error.
"""
_PARSER_SETTINGS: dict[str, Any] = {
    "formatter_class": argparse.RawDescriptionHelpFormatter,
    "allow_abbrev": False,  # a flag added later would break the scripts that abbreviate
}


def build_parser() -> argparse.ArgumentParser:
    """Return the parser. A flag's value is stored under the library's keyword for it."""
    examples = (
        _DEMO_EXAMPLES
        + _COMMUNITIES_EXAMPLES
        + _RUN_EXAMPLES
        + _LINKS_EXAMPLES
        + _TEMPORAL_EXAMPLES
        + _SHOW_EXAMPLES
    )
    parser = argparse.ArgumentParser(
        prog="flowstability",
        description=_DESCRIPTION,
        epilog=f"examples:\n{examples}\nflowstability COMMAND --help lists a command's flags.",
        **_PARSER_SETTINGS,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    communities = _add_subcommand(
        subparsers,
        "communities",
        "find one partition, by multilevel flow stability (start here)",
        _COMMUNITIES_EXAMPLES,
    )
    flags.add_network_flags(communities)
    flags.add_community_flags(communities)
    flags.add_partition_output_flags(communities, figure_name="network")
    flags.add_reading_flags(communities)

    run = _add_subcommand(
        subparsers,
        "run",
        "run the published method: a partition for each Markov time",
        _RUN_EXAMPLES,
    )
    flags.add_network_flags(run)
    flags.add_scan_output_flags(run)
    flags.add_method_flags(run, OPTIONS)
    flags.add_execution_flags(run)
    flags.add_reading_flags(run)

    links = _add_subcommand(
        subparsers, "links", "rank the edges that are most likely missing", _LINKS_EXAMPLES
    )
    flags.add_network_flags(links)
    links.add_argument(
        "--pairs", metavar="FILE", help="score only these pairs, in their order: source,target"
    )
    flags.add_link_output_flags(links)
    flags.add_reading_flags(links)

    temporal = _add_subcommand(
        subparsers, "temporal", "run flow stability on events with times", _TEMPORAL_EXAMPLES
    )
    flags.add_event_flags(temporal)
    flags.add_method_flags(temporal, EVENT_OPTIONS)
    flags.add_scan_output_flags(temporal)
    flags.add_execution_flags(temporal)
    flags.add_reading_flags(temporal)

    show = _add_subcommand(
        subparsers, "show", "print or export a result that run or temporal saved", _SHOW_EXAMPLES
    )
    flags.add_scan_output_flags(show)
    show.add_argument("result", metavar="RESULT", help="a file written by -o")
    show.add_argument(
        "--time", type=float, metavar="T", help="the Markov time to show (default: the best)"
    )

    demo = _add_subcommand(
        subparsers, "demo", "find planted blocks in a network that has lost edges", _DEMO_EXAMPLES
    )
    flags.add_scan_output_flags(demo)
    demo.add_argument(
        "--seed", type=int, default=0, metavar="N", help="of the network and the scan (default: 0)"
    )
    return parser


def _add_subcommand(
    subparsers: Any, name: str, purpose: str, examples: str
) -> argparse.ArgumentParser:
    """Add a subcommand, which the module ``<name>_command`` runs, and return its parser."""
    return subparsers.add_parser(
        name,
        help=purpose,
        description=f"{purpose[0].upper()}{purpose[1:]}.",
        epilog=f"examples:\n{examples}",
        **_PARSER_SETTINGS,
    )
