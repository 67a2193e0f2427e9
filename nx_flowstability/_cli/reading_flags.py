"""The flags that say how a file is read."""

import argparse

from .._reading.formats import FORMATS


def add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading (detected unless given)").add_argument
    add("--source", metavar="COLUMN", help="its title, or its number counted from 1")
    add("--target", metavar="COLUMN", help="the same")
    add("--weight", metavar="COLUMN", help="the same, or a graph format's attribute or relation")
    add("--no-weight", dest="weight", action="store_const", const=False, help="each row counts 1")
    add("--delimiter", metavar="MARK", help="a character, or comma, semicolon, tab, pipe or space")
    add("--header", action=argparse.BooleanOptionalAction, help="whether there is a row of titles")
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
