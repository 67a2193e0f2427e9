"""Stage 4: the partition of one covariance with the highest quality."""
