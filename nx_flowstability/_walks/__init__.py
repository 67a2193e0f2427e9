"""The forward and backward random walks, on a static network and on timed events.

``walk`` builds the transition matrix ``M`` of a static network. Three modules compute with it:
``uniformization`` multiplies by ``T(t) = exp(−t(I − M))``, ``walkers`` estimates ``T(t)`` by Monte
Carlo, and ``limit`` finds the long-time limit, with the linear solvers of ``absorbing_chain`` and
``krylov``. ``temporal_walk`` defines the walks on events, and ``event_walkers`` simulates them.
"""
