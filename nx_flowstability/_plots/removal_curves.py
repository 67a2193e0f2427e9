"""A removal study's best NMI against the share removed."""

from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .canvas import own_or_new
from .colours import GREY, SERIES
from .labels import PLAIN, label_with_note
from .studies import REMOVAL, SHARE, best_over_time, check_table, variant_name


def plot_removal_curves(study: pd.DataFrame, ax: Axes | None) -> Axes:
    """Only the truth can find the best time, so the time that was chosen is drawn as well."""
    check_table(study, REMOVAL, "edge_removal", ["nmi", "chosen"])
    ax = own_or_new(ax, 6.4, 4.4)
    best, chosen = best_over_time(study, REMOVAL), study[study["chosen"]]
    variants, keys = study["variant"].unique(), []
    for variant, colour, marker in zip(variants, cycle(SERIES), cycle("os^Dv")):
        scores = best[best["variant"] == variant].groupby("share")["nmi"]
        keys += ax.plot(scores.mean(), color=colour, marker=marker, markersize=5)
        low, high = scores.min(), scores.max()
        ax.fill_between(low.index, low, high, color=colour, alpha=0.15, linewidth=0)
        blind = chosen[chosen["variant"] == variant].groupby("share")["nmi"].mean()
        ax.plot(blind, ":", color=colour, marker=marker, markersize=4, markerfacecolor="none")
    keys += [Line2D([], [], color=GREY), Line2D([], [], color=GREY, linestyle=":")]
    names = [*map(variant_name, variants), "highest at any time", "at the chosen time"]
    # Named afterwards, because a legend may skip a name that starts with an underscore.
    legend = ax.legend(keys, ["name"] * len(keys), fontsize="small", ncols=2, edgecolor="none")
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, **PLAIN)
    ax.set(ylabel="NMI with the true communities", ylim=(-0.02, 1.04))
    repeats = study["repeat"].nunique()
    label_with_note(
        ax, SHARE, f"Means of {repeats} repeats. Bands span them." if repeats > 1 else ""
    )
    return ax
