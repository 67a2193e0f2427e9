"""Stage 5: combining, refining, comparing and choosing among partitions."""
