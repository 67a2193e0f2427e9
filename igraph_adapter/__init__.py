"""Flow Stability for igraph."""
