"""A user's graph becomes a validated adjacency matrix, errors and node list."""
