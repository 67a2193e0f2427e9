"""The block model's best NMI over its two probabilities."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .canvas import new_figure
from .labels import PLAIN, number
from .studies import SHARE, SWEEP, best_over_time, check_table, draw_map, label_cells, maps_of


def plot_sweep_maps(sweep: pd.DataFrame) -> Figure:
    """A row for each share removed: each variant, then each later one's gain on the first."""
    check_table(sweep, SWEEP, "block_model_sweep", ["nmi"])
    scores, gains = maps_of(best_over_time(sweep, SWEEP), ["share", "p_out"], "p_in")
    maps, shares, rows = scores + gains, np.unique(sweep["share"]), np.unique(sweep["p_out"])
    figure = new_figure(1.0 + 2.2 * len(maps), 1.4 + 1.9 * shares.size)
    panels = figure.subplots(shares.size, len(maps), sharex=True, sharey=True, squeeze=False)
    for column, panel in zip(panels.T, maps, strict=True):
        edges = np.arange(panel.scores.columns.size + 1.0)
        for ax, share in zip(column, shares, strict=True):
            draw_map(ax, edges, panel.scores.loc[share].reindex(rows), panel.style)
        column[0].set_title(textwrap.fill(panel.title, 22), size="medium", **PLAIN)
        column[-1].set_xlabel("p_in", **PLAIN)
        label_cells(column[-1].xaxis, panel.scores.columns, 4)
    for ax, share in zip(panels[:, 0], shares, strict=True):
        ax.set_ylabel(f"{SHARE}: {number(share)}\np_out", **PLAIN)
    groups = np.hsplit(panels, [len(scores)])
    for group, label in zip(groups, ["Highest NMI at any time", "Difference"], strict=True):
        if group.size:
            figure.colorbar(
                group[0, 0].collections[0],
                ax=group,
                label=label,
                location="bottom",
                pad=0.03,
                aspect=14 * group.shape[1],
            )
    return figure
