"""The flow stability covariance of one random walk at one Markov time, by each method.

Walkers start from the distribution ``p0``, and jump at rate 1 by the transition matrix ``M``.
The covariance of nodes i and j is the probability that two walkers who meet at time t started
on i and on j, less that probability for two independent walkers::

    T(t) = exp(−t·(I − M))
    p(t) = p0·T(t)
    S(t) = P0·T(t)·P(t)⁻¹·T(t)ᵀ·P0 − p0ᵀ·p0

Distributions are row vectors, ``P0`` and ``P(t)`` are their diagonal matrices, and 1/0 counts
as 0. The *quality* of a partition, its flow stability, is the sum of ``S[i, j]`` over the pairs
of nodes in one community. This is equation 4 of [1], which this folder calls "the paper". Flow
stability itself comes from [2].

At long times the two terms of ``S`` nearly cancel. So most methods subtract first, and work
with the *centred factor* ``F``, in which ``1`` is a column of ones::

    S = F·Fᵀ,  with  F = P0·(T − 1·p)·P^(−1/2)

Throughout, n is the number of nodes in the walk, and k the number of communities.

``base`` has the interfaces, and ``registry`` lists the methods: ``exact``, ``sampled``,
``linear`` and ``first_order``. They give ``S`` in the form of ``dense`` or of ``factored``.
``temporal`` has the methods for events in time.

References
----------
.. [1] N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
   missing edges", arXiv:2410.19651, 2024.
.. [2] A. Bovet, J.-C. Delvenne and R. Lambiotte, "Flow stability for dynamic community
   detection", Science Advances 8, eabj3063, 2022.
"""
