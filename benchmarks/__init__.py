"""Studies of speed and accuracy, beside the peers: leidenalg and Infomap.

Run them from the checkout, with ``make bench``, ``make accuracy`` and ``make lost-links``. The
modules ``speed``, ``accuracy`` and ``link_prediction`` list the tables of these three. Each table
comes from a function that takes ``quick``, which asks for a few small cases, and returns Markdown.

AMI and NMI are adjusted and normalised mutual information. A node's *error* is the weight of its
outgoing edges that is known to be missing.
"""
