"""The flags of the method, and of long work."""

import argparse

# The library's own table is behind numba. A test keeps the two alike.
CHOICES = {
    "method": ("auto", "exact", "sampled", "linear", "first_order"),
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


def add_method(parser: argparse.ArgumentParser) -> None:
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


def add_work(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("long scans").add_argument
    add("--checkpoint", metavar="FILE", help="keep finished work here, and resume from it")
    add("--n-jobs", type=int, metavar="N", help="parallel workers (default: every core)")
    add(
        "--progress",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="show a bar on standard error, as by default, or none",
    )


def _numbers(text: str) -> list[float]:
    """``--times 1,2`` is as good as ``--times 1 2``."""
    try:
        return [float(part) for part in text.split(",") if part]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number") from None
