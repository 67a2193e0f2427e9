import numpy as np

from nx_flowstability._partitions.plateaus import (
    calmest_time,
    is_informative,
    robust_times,
    usable_steps,
)


def along(*positions):
    """An NVI matrix of partitions that lie on a line, all informative, with every step usable."""
    nvi = np.abs(np.subtract.outer(positions, positions))
    return nvi, np.ones(len(nvi), bool), np.ones(len(nvi) - 1, bool)


def test_the_least_nvi_to_the_next_time_wins():
    assert calmest_time(*along(0, 0.2, 0.3, 0.31, 0.5)) == 2


def test_a_tie_goes_to_the_middle_of_the_longest_plateau():
    assert calmest_time(*along(0, 0, 0.2, 0.2, 0.2, 0.2, 0.2, 0.5)) == 4


def test_trivial_stretches_are_left_out():
    nvi, informative, _ = along(0, 0, 0.3, 0.35, 0.6, 0.6, 0.6)
    informative[:2] = False
    memories = np.array([[9, 8, 5, 3, 1, 1, 1.0]])
    usable = usable_steps(2.0 ** np.arange(7), informative, memories)
    assert calmest_time(nvi, informative, usable) == 2


def test_singletons_and_one_community_are_trivial_whatever_was_pruned():
    def check(labels, forward, backward):
        return is_informative(*map(np.array, (labels, forward, backward, [0.3, 0.3])))

    assert not check([0, 1, 2, 3], [0, 1, 2, 3], [0, 0, 0, 0])
    assert not check([0, 0, 1, 1], [0, 0, 0, 0], [0, 0, -1, -1])
    assert check([0, 0, 1, 1, 2, 3, 4, 5, 6], [0, 0, 1, 1] + [-1] * 5, [-1] * 9)


def test_a_giant_with_dust_and_a_faded_partition_are_trivial():
    dusty, uneven = np.repeat([0, 1, 2], [300, 3, 2]), np.repeat([0, 1], [290, 15])
    assert not is_informative(dusty, dusty, dusty, np.array([0.3, 0.3]))
    assert not is_informative(uneven, uneven, uneven, np.array([0.001, 0.001]))
    assert is_informative(uneven, uneven, dusty, np.array([0.05, 0.001]))


def test_scales_are_the_plateaus_longest_first():
    assert robust_times(*along(0, 0.2, 0.2, 0.5, 0.51, 0.52, 0.9)) == [4, 1]
