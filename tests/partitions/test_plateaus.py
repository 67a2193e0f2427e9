import networkx as nx
import numpy as np
import pytest

import nx_flowstability as fs
from nx_flowstability._partitions.plateaus import (
    informative_steps,
    informative_times,
    least_nvi_time,
    robust_times,
)


def is_informative(labels, forward, backward, quality):
    return informative_times(*(np.array([a]) for a in (labels, forward, backward, quality)))[0]


def along(*positions):
    """An NVI matrix of partitions that lie on a line, all informative, with every step usable."""
    nvi = np.abs(np.subtract.outer(positions, positions))
    return nvi, np.ones(len(nvi), bool), np.ones(len(nvi) - 1, bool)


def test_the_least_nvi_to_the_next_time_wins():
    assert least_nvi_time(*along(0, 0.2, 0.3, 0.31, 0.5)) == 2


def test_a_tie_goes_to_the_middle_of_the_longest_plateau():
    assert least_nvi_time(*along(0, 0, 0.2, 0.2, 0.2, 0.2, 0.2, 0.5)) == 4


def choice(positions, quality):
    nvi, informative, _ = along(*positions)
    times, both = 2.0 ** np.arange(len(quality)), np.c_[quality, quality]
    brisk, unsettled = informative_steps(times, nvi, informative, both)
    return least_nvi_time(nvi, informative, brisk), robust_times(nvi, unsettled)


def test_the_stillness_at_either_end_of_a_walk_is_not_chosen():
    positions = 0, 0, 0.15, 0.2, 0.35, 0.35, 0.35
    best, scales = choice(positions, [0.9, 0.89, 0.7, 0.4, 0.2, 0.19, 0.19])
    assert best == 2
    assert max(scales) == 5  # walkers are trapped, so they never forget this partition
    best, scales = choice(positions, [0.9, 0.89, 0.6, 0.2, 0.012, 0.008, 0.007])
    assert best == 2
    assert max(scales) < 4


def test_a_slow_stretch_is_a_scale_if_the_walk_goes_on_after_it():
    positions = 0, 0.01, 0.2, 0.2, 0.2, 0.2
    assert choice(positions, [0.9, 0.7, 0.5, 0.499, 0.49, 0.46]) == (0, [3, 0])


def test_weak_communities_are_awaited_however_late_they_form():
    positions = 0, 0.2, 0.5, 0.8, 0.85, 0.86, 0.9
    assert choice(positions, [0.9, 0.6, 0.3, 0.1, 0.05, 0.02, 0.012])[0] == 4


def test_pairs_are_trivial_only_beside_larger_communities():
    labels = np.arange(8) // np.array([[1], [2], [4]])
    for times, expected in (2, [False, True]), (3, [False, False, True]):
        own = labels[:times]
        assert informative_times(own, own, own, np.ones((times, 2))).tolist() == expected


@pytest.mark.parametrize("loss", [0, 0.35])
def test_the_block_model_is_caught_before_a_walk_has_mixed(loss):
    G = fs.generators.remove_edges(fs.generators.block_model(seed=0), loss, seed=0)
    result = fs.delta_flow_stability(G, seed=0, tries=2)
    scores = {t: fs.metrics.nmi(result[t], nx.get_node_attributes(G, "block")) for t in result}
    assert scores[result.best_time] > max(scores.values()) - 0.1
    assert min(min(result.quality[t]) for t in result.scales) > 0.05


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
    assert robust_times(*along(0, 0.2, 0.2, 0.5, 0.51, 0.52, 0.9)[::2]) == [4, 1]
