"""The flags of the method, and of long work, from the library's table of options."""

import argparse
from collections.abc import Iterable
from typing import Any

from .._scan import options

CHOICES = {name: tuple(filter(None, choices)) for name, choices in options.CHOICES.items()}


def add_method(parser: argparse.ArgumentParser, names: Iterable[str] = options.OPTIONS) -> None:
    """``--times``, the options ``names``, and ``--seed``."""
    group = parser.add_argument_group("method")
    group.add_argument(
        "--times",
        type=_numbers,
        nargs="+",
        metavar="T",
        help="Markov times; longer ones give larger communities (default: 1/32 to 32)",
    )
    add_keywords(group, *names, "seed")


def add_work(parser: argparse.ArgumentParser) -> None:
    add_keywords(parser.add_argument_group("long scans"), "checkpoint", "n_jobs", "progress")


def add_keywords(group: Any, *names: str) -> None:
    """A flag for each. One that is not given is None, so that the default stays the library's."""
    for name in names:
        keyword, flag = options.KEYWORDS[name], f"--{name.replace('_', '-')}"
        if keyword.parse is bool:
            switch = argparse.BooleanOptionalAction
            group.add_argument(flag, action=switch, default=True, help=keyword.help)
            continue
        default = keyword.shown_default
        group.add_argument(
            flag,
            type=keyword.parse,
            choices=CHOICES.get(name),
            metavar=keyword.metavar,
            help=f"{keyword.help} (default: {default})" if default else keyword.help,
        )


def _numbers(text: str) -> list[float]:
    """``--times 1,2`` is as good as ``--times 1 2``."""
    try:
        return [float(part) for part in text.split(",") if part]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number") from None
