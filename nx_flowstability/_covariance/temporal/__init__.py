"""The flow stability covariance of a temporal network, which is an average over time.

With the intervals k and their transition matrices ``T_k`` of ``_walks.temporal_walk``, it is [1]::

    S = Σ_k τ_k·P0·(T_1⋯T_k)·P_k⁻¹·(T_1⋯T_k)ᵀ·P0 − p0ᵀp0

The lengths ``τ_k`` sum to 1. ``p0`` is uniform, ``p_k = p0·T_1⋯T_k``, and a capital P is the
diagonal matrix of a distribution.

``exact_average`` computes ``S`` as a dense array, and ``sampled_average`` estimates it from
simulated walkers. ``cost`` says which of them can be afforded. The exact computations rest on
``interval_components``, ``component_transition`` and ``propagation``.

References
----------
.. [1] Bovet, Delvenne and Lambiotte, "Flow stability for dynamic community detection", Science
   Advances 8, eabj3063 (2022).
"""
