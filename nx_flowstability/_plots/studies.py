"""The figures of the experiments' tables."""

import math
import textwrap
from collections.abc import Hashable
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .._analysis.community_names import shorten
from .._runtime.arrays import Floats
from .canvas import PLAIN, label_with_note, new_figure, number, own_or_new, plain_legend, time_axis
from .colours import GREY, SERIES

_REMOVAL = ["share", "repeat", "variant", "time"]  # the columns that tell a table's rows apart
_SWEEP = ["p_in", "p_out", *_REMOVAL]
_SHARE = "Share removed"
_NAMES: dict[Hashable, str] = {"fs": "FS", "delta": "ΔFS", "delta_both": "ΔFS, both errors"}


def plot_removal_curves(study: pd.DataFrame, ax: Axes | None) -> Axes:
    """Only the truth can find the best time, so the time that was chosen is drawn as well."""
    _check(study, _REMOVAL, "edge_removal", "chosen")
    ax, keys = own_or_new(ax, 6.4, 4.4), {}
    variants = study.groupby("variant", sort=False, observed=True)
    for (variant, rows), colour, marker in zip(variants, cycle(SERIES), cycle("os^Dv")):
        best = rows.groupby(["share", "repeat"])["nmi"].max().groupby("share")
        (keys[variant],) = ax.plot(best.mean(), color=colour, marker=marker, markersize=5)
        ax.fill_between(best.min().index, best.min(), best.max(), color=colour, alpha=0.15, lw=0)
        blind = rows[rows["chosen"]].groupby("share")["nmi"].mean()
        ax.plot(blind, ":", color=colour, marker=marker, markersize=4, markerfacecolor="none")
    lines = [*keys.values(), Line2D([], [], color=GREY), Line2D([], [], color=GREY, ls=":")]
    names = [*map(_name, keys), "highest at any time", "at the chosen time"]
    plain_legend(ax, lines, names, ncols=2, edgecolor="none")
    ax.set(ylabel="NMI with the true communities", ylim=(-0.02, 1.04))
    repeats = study["repeat"].nunique()
    label_with_note(ax, _SHARE, f"Means of {repeats} repeats. Bands span them." * (repeats > 1))
    return ax


def plot_removal_maps(study: pd.DataFrame) -> Figure:
    """A map for each variant, over a map of each later variant's gain on the first."""
    _check(study, _REMOVAL, "edge_removal")
    maps = _maps(study, ["share"], "time")
    figure = new_figure(6.8, 0.5 + 1.8 * len(maps))
    panels = figure.subplots(len(maps), sharex=True, squeeze=False)[:, 0]
    edges = time_axis(panels[-1], np.unique(study["time"]).astype(float))
    for ax, (title, scores, style) in zip(panels, maps, strict=True):
        mesh = _draw_map(ax, edges, scores, style)
        figure.colorbar(mesh, label="Difference" if style["vmin"] else "NMI", pad=0.02, aspect=12)
        ax.set_title(title, size="medium", **PLAIN)
        ax.set_ylabel(_SHARE)
    return figure


def plot_sweep_maps(sweep: pd.DataFrame) -> Figure:
    """A row for each share removed: each variant, then each later one's gain on the first."""
    _check(sweep, _SWEEP, "block_model_sweep")
    best = sweep.groupby(_SWEEP[:-1], sort=False, observed=True, as_index=False)["nmi"].max()
    maps, shares = _maps(best, ["share", "p_out"], "p_in"), np.unique(sweep["share"])
    figure = new_figure(1.0 + 2.2 * len(maps), 1.4 + 1.9 * shares.size)
    panels = figure.subplots(shares.size, len(maps), sharex=True, sharey=True, squeeze=False)
    for column, (title, scores, style) in zip(panels.T, maps, strict=True):
        for ax, first, share in zip(column, panels[:, 0], shares, strict=True):
            cells = scores.loc[share].reindex(np.unique(sweep["p_out"]))
            _draw_map(ax, np.arange(scores.shape[1] + 1.0), cells, style)
            first.set_ylabel(f"{_SHARE}: {number(share)}\np_out", **PLAIN)
        column[0].set_title(textwrap.fill(title, 22), size="medium", **PLAIN)
        column[-1].set_xlabel("p_in", **PLAIN)
        _label_cells(column[-1].xaxis, scores.columns, 4)
    groups = np.hsplit(panels, [len(maps) // 2 + 1])[: len(maps)]
    for group, label in zip(groups, ["Highest NMI at any time", "Difference"], strict=False):
        below: dict[str, Any] = {"location": "bottom", "pad": 0.03, "aspect": 14 * group.shape[1]}
        bar = figure.colorbar(group[0, 0].collections[0], ax=group, label=label, **below)
        bar.ax.locator_params(nbins=3 * group.shape[1])
    return figure


def _check(table: Any, keys: list[str], maker: str, *values: str) -> None:
    """Raise unless this is a table of ``experiments.<maker>``, so that nothing is mixed unseen."""
    wanted = f"Expected a DataFrame from experiments.{maker}"
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"{wanted}, not {type(table).__name__}.")
    if missing := [column for column in (*keys, "nmi", *values) if column not in table]:
        raise ValueError(f"{wanted}, but this one has no column {', '.join(missing)}.")
    if table.empty:
        raise ValueError(f"{wanted}, but this one has no rows.")
    if table.duplicated(keys).any():
        raise ValueError(
            f"{wanted}, but this one has several rows with the same {', '.join(keys)}. "
            "Select one experiment's rows, or give each experiment's variants their own names."
        )


def _name(variant: Hashable) -> str:
    """As in the paper. Any other name is the user's, so draw it as plain text."""
    return _NAMES.get(variant) or shorten(variant, 24)


def _maps(table: pd.DataFrame, rows: list[str], column: str) -> list[tuple[str, Any, Any]]:
    """Titles, scores and colours: each variant's mean NMI, then each later one's gain."""
    means = table.pivot_table("nmi", rows, ["variant", column], observed=True)
    first, *later = variants = table["variant"].unique()
    scores = {x: means[x].reindex(columns=np.unique(table[column])) for x in variants}
    gains = {x: scores[x] - scores[first] for x in later}
    # The floor keeps a negligible difference from looking strong.
    reach = max([0.05, *(gain.abs().fillna(0).to_numpy().max() for gain in gains.values())])
    signed = {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach}
    maps = [(_name(x), scores[x], {"cmap": "viridis", "vmin": 0, "vmax": 1}) for x in variants]
    return maps + [(f"{_name(x)} − {_name(first)}", gains[x], signed) for x in later]


def _draw_map(ax: Axes, x_edges: Floats, scores: pd.DataFrame, style: dict[str, Any]) -> Any:
    """A row of cells for each row of ``scores``, upwards. A case that was not run is hatched."""
    ax.patch.set(hatch="///", edgecolor="0.8")
    _label_cells(ax.yaxis, scores.index, 6)
    return ax.pcolormesh(x_edges, np.arange(len(scores) + 1), scores.to_numpy(), **style)


def _label_cells(axis: Axis, values: pd.Index, most: int) -> None:
    """Cells are equally wide whatever their values, so each tick names its cell."""
    step = math.ceil(len(values) / most)
    axis.set_ticks(np.arange(len(values))[::step] + 0.5, [number(v) for v in values[::step]])
