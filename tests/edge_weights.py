"""A graph's edges as a dict, for comparing what was read with what was meant."""


def weights(G):
    """Map each (source, target) to its weight."""
    return {(u, v): w for u, v, w in G.edges(data="weight")}


def both_ways(edges):
    """Add the reverse of each edge to such a mapping."""
    return edges | {(v, u): w for (u, v), w in edges.items()}
