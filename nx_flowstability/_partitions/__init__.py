"""Partitions as arrays of labels: combining them, comparing them and choosing among them.

labels
    Numbering, common refinement, indicator matrices and the other basic operations.
mappings
    Converting from and to the forms in which users hold a partition.
intersection
    Combining the partitions of the forward and the backward walk.
information
    Entropy, normalised and adjusted mutual information (NMI, AMI), and normalised variation of
    information (NVI).
plateaus
    Choosing Markov times by the NVI between their partitions.
"""
