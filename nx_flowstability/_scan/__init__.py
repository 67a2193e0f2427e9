"""A scan: flow stability at a series of Markov times. ``scan.py`` describes it, stage by stage."""
