import networkx as nx
import numpy as np


def test_the_panels_show_the_summary_and_the_nvi(blocks):
    counts, quality, steps, pairs = blocks.plot().axes[:4]
    summary = blocks.summary()
    lines = counts.lines[0], *quality.lines[:2], steps.lines[0]
    columns = "communities", "forward_quality", "backward_quality", "nvi_next"
    for line, column in zip(lines, columns, strict=True):
        np.testing.assert_array_equal(line.get_xydata(), summary[[column]].reset_index())
    np.testing.assert_array_equal(pairs.collections[0].get_array(), blocks.nvi_matrix())


def test_every_panel_marks_the_chosen_and_robust_times_on_one_log_axis(blocks):
    panels = blocks.plot().axes[:4]
    for ax in panels:
        chosen, robust = (
            [line.get_xdata()[0] for line in ax.lines if line.get_label().startswith(word)]
            for word in ("chosen", "robust")
        )
        assert (chosen, robust) == ([blocks.best_time], blocks.scales)
        assert (ax.get_xscale(), ax.get_xlim()) == ("log", panels[0].get_xlim())


def test_zero_and_negative_qualities_are_in_view(result_with):
    quality = np.array([[0.0, -0.3], [0.2, 0.0]])
    ax = result_with(nx.path_graph(2), [0, 1], [0, 0], quality=quality).plot().axes[1]
    assert ax.get_ylim()[0] < -0.3 < 0.2 < ax.get_ylim()[1]
