"""The flags that only ``flowstability temporal`` has."""

import argparse

from .._scan.options import EVENT_OPTIONS
from .method_flags import add_method

TEMPORAL_EXAMPLES = """\
  flowstability temporal messages.txt --csv communities.csv
  flowstability temporal contacts.csv --undirected --duration 20 --errors lost.csv
  flowstability temporal mail.csv --start 2024-03-01 --stop 2024-04-01 -o march.json
"""


def add_temporal(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("events", metavar="EVENTS", help="a table of source, target and time")
    add = parser.add_argument_group("events").add_argument
    add("--time", metavar="COLUMN", help="when each begins: a title, or a number counted from 1")
    add("--end", metavar="COLUMN", help="when each ends, if known")
    add(
        "--duration",
        metavar="LENGTH",
        help="how long one without an end lasts, or the title of a column of lengths; with dates, "
        "seconds or as in 15min (default: a column called duration, or else the least gap)",
    )
    for flag, is_day_first, date in (
        ("--day-first", True, "3 April"),
        ("--month-first", False, "4 March"),
    ):
        add(
            flag,
            dest="day_first",
            action="store_const",
            const=is_day_first,
            help=f"03/04 is {date}",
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
        help="exact holds N x N arrays, and sampled follows walkers (default: auto, by size)",
    )
    add_method(parser, EVENT_OPTIONS)
