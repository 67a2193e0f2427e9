"""Parsing tables of edges, events and errors, whose dialect and columns have to be detected.

A table passes through these stages:

1. ``rows`` detects the delimiter and splits the text, and ``table`` keeps a sample of the rows.
   A spreadsheet or the like is first written as CSV by ``sheets``.
2. ``adjacency_table`` takes the table over if it is an adjacency matrix.
3. ``header_detection`` finds the header.
4. ``column_layout`` finds what each column holds, mostly through ``column_detection``.
5. ``cells`` reads those columns in full, through ``arrow_parser`` if the table is large.
6. ``edge_list`` builds the graph.

The detection draws on ``titles``, ``time_detection`` and ``dialects``. These words are used
throughout:

title
    A column's name in the header. A *name* is always that of a node.
role
    What a column holds, such as "source", "target", "weight" or "time".
schema
    The roles that a kind of table has.
sample
    The first rows, from which everything is detected.
"""
