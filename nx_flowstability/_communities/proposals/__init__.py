"""Partitions that follow ``n_communities``, ``previous`` or ``known`` as well as the edges.

They are where the stage for constraints starts. None of them promises anything about sizes.
"""
