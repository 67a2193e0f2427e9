"""Reading a partition (roles, Katz centrality, names for communities), and estimating errors."""
