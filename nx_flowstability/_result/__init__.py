"""The result of a scan, and what can be read from it."""
