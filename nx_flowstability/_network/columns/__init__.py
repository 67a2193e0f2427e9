"""Finding which column of a table holds what, by the same rules for files and DataFrames.

Either describes itself as a ``table_sample.TableSample``, and calls
``column_detection.detect_columns``. That draws on ``column_titles`` for the titles, and on
``number_syntax`` and ``time_detection`` for the cells. These words are used throughout:

title
    A column's name in the header. A *name* is always that of a node.
role
    What a column holds, such as "source", "target", "weight" or "time".
schema
    The roles that a kind of table has.
sample
    The first rows, as text, from which everything is detected.
"""
