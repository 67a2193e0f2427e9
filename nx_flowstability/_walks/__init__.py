"""The forward and the backward random walk, and where they end up."""
