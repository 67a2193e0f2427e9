"""The partition of one covariance with the highest quality."""
