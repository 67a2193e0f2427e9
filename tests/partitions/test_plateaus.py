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


def nvi_on_a_line(*positions):
    """An NVI matrix of partitions that lie on a line, all informative, with every step usable."""
    nvi = np.abs(np.subtract.outer(positions, positions))
    return nvi, np.ones(len(nvi), bool), np.ones(len(nvi) - 1, bool)


def test_the_least_nvi_to_the_next_time_wins():
    assert least_nvi_time(*nvi_on_a_line(0, 0.2, 0.3, 0.31, 0.5)) == 2


def test_a_tie_goes_to_the_middle_of_the_longest_plateau():
    assert least_nvi_time(*nvi_on_a_line(0, 0, 0.2, 0.2, 0.2, 0.2, 0.2, 0.5)) == 4


def best_time_and_scales(positions, quality):
    nvi, informative, _ = nvi_on_a_line(*positions)
    times = 2.0 ** np.arange(len(quality))
    quality_by_walk = np.c_[quality, quality]
    for_best_time, for_scales = informative_steps(times, nvi, informative, quality_by_walk)
    return least_nvi_time(nvi, informative, for_best_time), robust_times(nvi, for_scales)


def test_plateaus_before_walkers_leave_and_after_they_mix_are_not_chosen():
    positions = 0, 0, 0.15, 0.2, 0.35, 0.35, 0.35
    best, scales = best_time_and_scales(positions, [0.9, 0.89, 0.7, 0.4, 0.2, 0.19, 0.19])
    assert best == 2
    assert max(scales) == 5  # walkers are trapped, so they never forget this partition
    best, scales = best_time_and_scales(positions, [0.9, 0.89, 0.6, 0.2, 0.012, 0.008, 0.007])
    assert best == 2
    assert max(scales) < 4


def test_a_plateau_of_slow_decay_is_a_scale_if_the_decay_speeds_up_again():
    positions = 0, 0.01, 0.2, 0.2, 0.2, 0.2
    assert best_time_and_scales(positions, [0.9, 0.7, 0.5, 0.499, 0.49, 0.46]) == (0, [3, 0])


def test_weak_communities_are_chosen_however_late_they_form():
    positions = 0, 0.2, 0.5, 0.8, 0.85, 0.86, 0.9
    assert best_time_and_scales(positions, [0.9, 0.6, 0.3, 0.1, 0.05, 0.02, 0.012])[0] == 4


def test_pairs_are_trivial_only_beside_larger_communities():
    labels = np.arange(8) // np.array([[1], [2], [4]])
    for times, expected in (2, [False, True]), (3, [False, False, True]):
        own = labels[:times]
        assert informative_times(own, own, own, np.ones((times, 2))).tolist() == expected


@pytest.mark.parametrize("loss", [0, 0.35])
def test_the_block_model_is_found_before_a_walk_has_mixed(loss):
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


def test_one_giant_community_and_a_quality_near_zero_are_trivial():
    giant = np.repeat([0, 1, 2], [300, 3, 2])
    uneven = np.repeat([0, 1], [290, 15])
    assert not is_informative(giant, giant, giant, np.array([0.3, 0.3]))
    assert not is_informative(uneven, uneven, uneven, np.array([0.001, 0.001]))
    assert is_informative(uneven, uneven, giant, np.array([0.05, 0.001]))


def test_scales_are_the_plateaus_longest_first():
    nvi, _, usable = nvi_on_a_line(0, 0.2, 0.2, 0.5, 0.51, 0.52, 0.9)
    assert robust_times(nvi, usable) == [4, 1]
