"""Any input becomes one validated value: a static ``Network``, or temporal ``Events``.

``convert``, ``convert_igraph`` and ``convert_events`` are the entry points. A node's *error* is
the weight of its edges that is known to be missing from the data.
"""
