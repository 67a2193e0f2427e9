from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from matplotlib.patches import Circle, FancyArrowPatch, RegularPolygon

from nx_flowstability import plotting

CHAIN = nx.DiGraph([(5, 0), (5, 1), (0, 1), (1, 2), (2, 3), (3, 4)])  # {5} → {0, 1, 2} → {3, 4}
CHAIN_LABELS = [2, 0, 0, 0, 1, 1]


def patches_of(ax, kind):
    return [patch for patch in ax.patches if isinstance(patch, kind)]


def all_text(ax):
    return " ".join(text.get_text() for text in ax.texts).replace("\n", " ")


def test_circles_have_area_by_size_colour_by_role_and_flow_to_the_right(result_with):
    ax = plotting.community_graph(result_with(CHAIN, CHAIN_LABELS))
    core, sink, source = circles = patches_of(ax, Circle)
    assert [(c.radius / source.radius) ** 2 for c in circles] == pytest.approx([3, 2, 1])
    assert source.center[0] < core.center[0] < sink.center[0]
    keys = {key.get_label(): key.get_facecolor() for key in ax.get_legend().legend_handles}
    assert [c.get_facecolor() for c in circles] == [
        keys[r] for r in ("core", "downstream", "upstream")
    ]
    assert {t.get_text(): t.get_position() for t in ax.texts} == {
        str(i): circle.center for i, circle in enumerate(circles)
    }


def test_arrows_follow_the_flow_and_widen_with_its_weight(result_with):
    ax = plotting.community_graph(result_with(CHAIN, CHAIN_LABELS))
    core, sink, source = patches_of(ax, Circle)
    light, heavy = patches_of(ax, FancyArrowPatch)
    assert (heavy.patchA, heavy.patchB, light.patchA, light.patchB) == (source, core, core, sink)
    assert heavy.get_linewidth() > light.get_linewidth()


def test_communities_beyond_top_are_pooled_by_role(result_with):
    result = result_with(nx.path_graph(100, nx.DiGraph), np.arange(100) // 2)
    ax = plotting.community_graph(result, top=10)
    circles = patches_of(ax, Circle)
    assert (len(circles), len(patches_of(ax, RegularPolygon))) == (10, 2)
    assert "+39 +1" in all_text(ax)
    assert "the other 40, with 80 of 100 nodes" in all_text(ax)
    for a, b in combinations(circles, 2):
        assert np.hypot(*np.subtract(a.center, b.center)) > a.radius + b.radius
