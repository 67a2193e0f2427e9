"""The one line: a start from the flows, two ladders of coarser partitions, and a choice."""
