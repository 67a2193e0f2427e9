import numpy as np

from nx_flowstability._partitions.labels import communities_not_in, overlay


def test_overlaying_the_changed_communities_gives_the_new_partition():
    old = np.array([0, 0, 1, 1, 2, 3])
    new = np.array([0, 0, 1, 2, 2, 3])
    assert communities_not_in(new, old).tolist() == [-1, -1, 0, 1, 1, -1]
    assert overlay(old, communities_not_in(new, old)).tolist() == new.tolist()
