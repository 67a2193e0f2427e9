"""A graph's edges as a dict, for comparing what was read with what was meant."""


def weights(G):
    return {(u, v): w for u, v, w in G.edges(data="weight")}


def both_ways(edges):
    return edges | {(v, u): w for (u, v), w in edges.items()}
