"""Stochastic block models (SBMs), which refine the partitions of flow stability and score them.

Two models are used. A *block* is a community of either.

- The planted partition model (``planted_partition.py``) only knows whether two nodes are in the
  same block. It describes assortative communities, which link among themselves.
- The directed, degree-corrected SBM has a rate for every pair of blocks, so it also describes
  sources and sinks. ``refinement.py`` moves nodes under it, ``merging.py`` merges blocks, and
  ``description_length.py`` scores a partition. ``edgeless_nodes.py`` finds the blocks of nodes
  that have lost all their edges.

Both read the weights as numbers of edges (``count_graph.py``), and a partition through its sums
by block (``block_state.py``). Throughout, n is the number of nodes and B that of blocks.
"""
