"""Cytoscape's SIF: a source, a kind of interaction and any number of targets, or a lone node."""

from ..problems import BadFile, shown
from .listing import Link, Listing, numbered_lines


def read(text: bytes, _options: object) -> Listing:
    listing = Listing()
    delimiter = "\t" if b"\t" in text else None  # with tabs, names may hold spaces
    for number, line in numbered_lines(text.decode()):
        source, *rest = filter(None, map(str.strip, line.split(delimiter)))
        if len(rest) == 1:
            raise BadFile(f"{shown(line)} should be a source, an interaction and a target", number)
        for node in (source, *rest[1:]):
            listing.nodes.setdefault(node, {})
        listing.links += [Link(source, target, {}, relation=rest[0]) for target in rest[1:]]
    return listing
