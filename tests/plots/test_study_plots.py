import numpy as np
import pandas as pd
import pytest

from nx_flowstability import plotting


def cells(ax):
    return ax.collections[0].get_array().filled(np.nan)


def test_the_maps_are_means_over_repeats_and_their_difference(study):
    fs, delta, gain = plotting.removal_maps(study).axes[:3]
    np.testing.assert_allclose(cells(fs), [[0.56, 0.56, 0.51], [0.26, 0.26, 0.21]])
    np.testing.assert_allclose(cells(delta), cells(fs) + 0.2)
    np.testing.assert_allclose(cells(gain), 0.2)
    assert gain.collections[0].get_clim() == pytest.approx((-0.2, 0.2))
    assert [tick.get_text() for tick in fs.get_yticklabels()] == ["0", "0.3"]


def test_a_case_that_was_not_run_is_left_blank(study):
    figure = plotting.removal_maps(study.query("variant == 'fs' or time < 4"))
    assert np.isnan(cells(figure.axes[2])).tolist() == [[False, False, True]] * 2


def test_one_variant_at_one_time_has_one_map(study):
    figure = plotting.removal_maps(study.query("variant == 'delta' and time == 4 and share == 0"))
    figure.draw_without_rendering()
    assert [ax.get_title() for ax in figure.axes] == ["ΔFS", ""]


def test_the_curves_take_each_repeats_own_best_and_the_chosen_time(study):
    heights = [line.get_ydata() for line in plotting.removal_curves(study).lines]
    np.testing.assert_allclose(heights, [[0.61, 0.31], [0.51, 0.21], [0.81, 0.51], [0.71, 0.41]])


def test_a_sweep_has_p_in_across_p_out_up_and_a_row_for_each_share(study):
    grid = [(0.1, 0.2, 0.0), (0.3, 0.2, 0.01), (0.1, 0.4, 0.02), (0.3, 0.4, 0.03)]
    sweep = pd.concat(study.assign(p_in=a, p_out=b, nmi=study["nmi"] + c) for a, b, c in grid)
    panels = plotting.sweep_maps(sweep).axes
    for ax, base in zip(panels[:2] + panels[3:5], [0.61, 0.81, 0.31, 0.51], strict=True):
        np.testing.assert_allclose(cells(ax) - base, [[0, 0.01], [0.02, 0.03]], atol=1e-12)
    np.testing.assert_allclose(cells(panels[5]), 0.2)


@pytest.mark.parametrize("draw", [plotting.removal_maps, plotting.removal_curves])
def test_a_table_of_another_kind_is_refused(draw, study):
    for table, message in [
        (pd.concat([study, study]), "several rows"),
        (study.drop(columns="nmi"), "no column nmi"),
        (study[:0], "no rows"),
    ]:
        with pytest.raises(ValueError, match=message):
            draw(table)
