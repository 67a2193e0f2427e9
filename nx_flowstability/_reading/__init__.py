"""Reading networks, node errors and timed events from files.

The entry points are ``read.read_graph`` and ``events_file.read_events``. A file passes through
these stages, of which ``opening.open_file`` runs the first three:

1. ``compression`` decompresses it, or takes it out of its archive.
2. ``decoding`` converts text to UTF-8.
3. ``formats`` detects the format, and parses a graph format such as GraphML.
4. ``tables`` parses what is a table instead: delimited text, a spreadsheet, Parquet or JSON
   records. It detects the delimiter, the header and what each column holds.

A network ends as a ``parsed_graph.ParsedGraph``, whatever its format.

The detection rules are our own heuristics, and share one policy. What the file shows clearly is
used silently. What is only likely is used with a warning. What is ambiguous is refused, with an
error that names the option that settles it.

A node's *error* is the weight of the outgoing edges that it is known to have lost, and its
*in_error* that of the incoming ones. An *amount* is a weight or an error: a finite number that is
not negative.
"""
