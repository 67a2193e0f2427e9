"""Finding the partition of highest quality, for one walk at one Markov time.

The quality of a partition is its flow stability: the sum of the covariance ``S[i, j]`` over all
pairs of nodes in one community, i = j included. It has the form of modularity, with ``S`` in
place of the modularity matrix, so the heuristics for modularity apply. From the top down:

search
    Restarts, and a core-groups crossover of each with the best partition so far.
sampled_search, synchronous_moves
    The search where ``S`` is only known from a sample of random walkers.
warm_starts
    Starting from the partitions that were found at other Markov times.
louvain
    One run of the Louvain method, with or without a refinement like Leiden's.
dense_moves, factored_moves
    Its local moving, where ``S`` is an array, and where it is held as sparse factors. The latter
    builds on ``partition_state``, ``column_moves`` and ``column_sums``.
exhaustive
    The exact optimum, for very few nodes.
leiden, vertex_partition
    The Leiden algorithm itself, through the leidenalg package.
"""
