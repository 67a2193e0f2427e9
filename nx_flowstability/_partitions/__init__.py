"""Partitions as labels: combining them, comparing them and choosing among them."""
