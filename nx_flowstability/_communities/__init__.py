"""Multilevel flow stability, the algorithm of ``flow_stability_communities``, and ``confidence``.

Start with ``detection.py``, which has the outline and runs the stages.
"""
