"""Stage 6: the result of a scan, and what can be read from it."""
