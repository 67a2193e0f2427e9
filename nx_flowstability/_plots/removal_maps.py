"""A removal study's NMI over the time and the share removed."""

import pandas as pd
from matplotlib.figure import Figure

from .canvas import new_figure
from .labels import PLAIN, TIME, log_ticks, time_edges
from .studies import REMOVAL, SHARE, check_table, draw_map, maps_of


def plot_removal_maps(study: pd.DataFrame) -> Figure:
    """A map for each variant, over a map of each later variant's gain on the first."""
    check_table(study, REMOVAL, "edge_removal", ["nmi"])
    scores, gains = maps_of(study, ["share"], "time")
    maps = scores + gains
    figure = new_figure(6.8, 0.5 + 1.8 * len(maps))
    panels = figure.subplots(len(maps), sharex=True, squeeze=False)[:, 0]
    edges = time_edges(scores[0].scores.columns.to_numpy(float))
    for i, (ax, panel) in enumerate(zip(panels, maps, strict=True)):
        mesh = draw_map(ax, edges, panel.scores, panel.style)
        label = "NMI" if i < len(scores) else "Difference"
        figure.colorbar(mesh, ax=ax, label=label, pad=0.02, aspect=12)
        ax.set_title(panel.title, size="medium", **PLAIN)
        ax.set_ylabel(SHARE)
    panels[-1].set(xscale="log", xlim=edges[[0, -1]], xlabel=TIME)
    log_ticks(panels[-1].xaxis)
    return figure
