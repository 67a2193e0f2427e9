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
  flowstability communities links.csv --csv communities.csv
  flowstability communities links.csv --errors errors.csv --confidence --plot network.png
  flowstability communities links.csv --nodes people.csv --export study.gexf --methods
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
  flowstability links links.csv --errors errors.csv --pairs candidates.csv --csv scores.csv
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
        description="Find communities in directed networks with missing edges.",
        epilog=f"examples:\n{examples}\nflowstability COMMAND --help lists a command's flags.",
        **_PARSER_SETTINGS,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    communities = _add_subcommand(
        subparsers, "communities", "find the best partition of a file", _COMMUNITIES_EXAMPLES
    )
    flags.add_network_flags(communities)
    flags.add_community_flags(communities)
    flags.add_partition_output_flags(communities, figure_name="network")
    flags.add_reading_flags(communities)

    run = _add_subcommand(
        subparsers, "run", "scan the network in a file at every scale", _RUN_EXAMPLES
    )
    flags.add_network_flags(run)
    flags.add_scan_output_flags(run)
    flags.add_method_flags(run, OPTIONS)
    flags.add_execution_flags(run)
    flags.add_reading_flags(run)

    links = _add_subcommand(
        subparsers, "links", "rank the links that were most likely lost", _LINKS_EXAMPLES
    )
    flags.add_network_flags(links)
    links.add_argument(
        "--pairs", metavar="FILE", help="score only these pairs, in their order: source,target"
    )
    flags.add_link_output_flags(links)
    flags.add_reading_flags(links)

    temporal = _add_subcommand(
        subparsers, "temporal", "scan the events in a file", _TEMPORAL_EXAMPLES
    )
    flags.add_event_flags(temporal)
    flags.add_method_flags(temporal, EVENT_OPTIONS)
    flags.add_scan_output_flags(temporal)
    flags.add_execution_flags(temporal)
    flags.add_reading_flags(temporal)

    show = _add_subcommand(subparsers, "show", "print a saved result", _SHOW_EXAMPLES)
    flags.add_scan_output_flags(show)
    show.add_argument("result", metavar="RESULT", help="a file written by -o")
    show.add_argument(
        "--time", type=float, metavar="T", help="the time to list and export (default: the best)"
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
        description=f"{purpose.capitalize()}.",
        epilog=f"examples:\n{examples}",
        **_PARSER_SETTINGS,
    )
