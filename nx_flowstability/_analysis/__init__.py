"""Stage 7: the paper's ways to read a partition, and its estimate of the errors."""
