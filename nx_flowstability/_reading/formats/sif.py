"""SIF, the Simple Interaction Format of Cytoscape.

Specification: https://manual.cytoscape.org/en/stable/Supported_Network_File_Formats.html

A line holds a source, a type of interaction and one or more targets, or else a lone node.
"""

from ..._network.quoting import quote
from ..decoding import numbered_lines
from ..messages import BadFile
from .graph_records import EdgeRecord, GraphRecords


def read(text: bytes, _options: object) -> GraphRecords:
    """Parse a SIF file. An edge's type of interaction is its relation."""
    records = GraphRecords()
    delimiter = "\t" if b"\t" in text else None  # with tabs, names may hold spaces
    for line_number, line in numbered_lines(text.decode()):
        tokens = [token for token in map(str.strip, line.split(delimiter)) if token]
        if len(tokens) == 2:
            cause = f"{quote(line)} should be a source, an interaction and a target"
            raise BadFile(cause, line_number)
        source = tokens[0]
        records.nodes.setdefault(source, {})
        for target in tokens[2:]:
            records.nodes.setdefault(target, {})
            records.edges.append(EdgeRecord(source, target, {}, relation=tokens[1]))
    return records
