"""The covariances of walks on events."""
