"""Parsing tables of edges, events and errors, whose dialect and columns have to be detected.

A table passes through these stages:

1. ``rows`` detects the delimiter and splits the text, and ``table`` keeps a sample of the rows.
   A spreadsheet or the like is first written as CSV by ``sheets``.
2. ``adjacency_table`` takes the table over if it is an adjacency matrix.
3. ``header_detection`` finds the header.
4. ``column_layout`` finds what each column holds, mostly through ``_network.columns``.
5. ``cells`` reads those columns in full, through ``arrow_parser`` if the table is large.
6. ``edge_list`` builds the graph.

``_network.columns`` has the rules that files share with DataFrames, and defines *title*, *role*,
*schema* and *sample*. ``titles`` and ``dialects`` have those for files alone.
"""
