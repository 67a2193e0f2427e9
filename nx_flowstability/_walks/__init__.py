"""Stage 2: the forward and the backward random walk, and where they end up."""
