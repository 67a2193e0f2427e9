"""Curves and heat maps of the tables from :mod:`nx_flowstability.experiments`.

Each row of such a table has the normalised mutual information (NMI) between the true communities
and those that one *variant* of the method found, at one Markov time, with a share of the edges
removed.
"""

import math
import textwrap
from collections.abc import Hashable, Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .._analysis.community_names import shorten
from .._runtime.arrays import Floats
from .colours import GREY, PALETTE
from .figure_helpers import (
    PLAIN_TEXT,
    draw_plain_legend,
    ensure_axes,
    format_number,
    new_figure,
    set_time_axis,
    set_xlabel_with_notes,
)

# The columns that together identify a row of each kind of table.
_REMOVAL_KEYS = ["share", "repeat", "variant", "time"]
_SWEEP_KEYS = ["p_in", "p_out", *_REMOVAL_KEYS]

_SHARE_LABEL = "Share removed"
# FS is Flow Stability, and ΔFS is Δ Flow Stability, which uses the errors.
_VARIANT_NAMES: dict[Hashable, str] = {"fs": "FS", "delta": "ΔFS", "delta_both": "ΔFS, both errors"}
_MIN_DIFFERENCE_RANGE = 0.05  # of a colour scale, so that a negligible difference looks faint


class _HeatMap(NamedTuple):
    """One variant's mean NMI, or its difference from the first variant's."""

    title: str
    values: pd.DataFrame
    colour_scale: dict[str, Any]  # keywords for pcolormesh
    is_difference: bool


def plot_removal_curves(study: pd.DataFrame, ax: Axes | None) -> Axes:
    """Draw each variant's NMI against the share removed, and return the axes.

    A solid line is the highest NMI at any time. Finding that time takes the true communities,
    so a dotted line gives the NMI at the time that the scan chose.
    """
    _check_table(study, "edge_removal", _REMOVAL_KEYS, ["nmi", "chosen"])
    ax = ensure_axes(ax, 6.4, 4.4)

    handles = []
    names = []
    by_variant = study.groupby("variant", sort=False, observed=True)
    for (variant, rows), colour, marker in zip(by_variant, cycle(PALETTE), cycle("os^Dv")):
        highest_by_share = rows.groupby(["share", "repeat"])["nmi"].max().groupby("share")
        (line,) = ax.plot(highest_by_share.mean(), color=colour, marker=marker, markersize=5)
        handles.append(line)
        names.append(_variant_name(variant))

        lower = highest_by_share.min()
        upper = highest_by_share.max()
        ax.fill_between(lower.index, lower, upper, color=colour, alpha=0.15, lw=0)

        at_chosen = rows[rows["chosen"]].groupby("share")["nmi"].mean()
        ax.plot(at_chosen, ":", color=colour, marker=marker, markersize=4, markerfacecolor="none")

    handles += [Line2D([], [], color=GREY), Line2D([], [], color=GREY, ls=":")]
    names += ["highest at any time", "at the chosen time"]
    draw_plain_legend(ax, handles, names, ncols=2, edgecolor="none")
    ax.set(ylabel="NMI with the true communities", ylim=(-0.02, 1.04))

    notes = []
    n_repeats = study["repeat"].nunique()
    if n_repeats > 1:
        notes.append(f"Means of {n_repeats} repeats. Bands span them.")
    set_xlabel_with_notes(ax, _SHARE_LABEL, notes)
    return ax


def plot_removal_maps(study: pd.DataFrame) -> Figure:
    """Draw heat maps over time and share removed: one for each variant, then the differences."""
    _check_table(study, "edge_removal", _REMOVAL_KEYS, ["nmi"])
    heat_maps = _heat_maps(study, ["share"], "time")
    figure = new_figure(6.8, 0.5 + 1.8 * len(heat_maps))
    panels = figure.subplots(len(heat_maps), sharex=True, squeeze=False)[:, 0]
    time_bounds = set_time_axis(panels[-1], np.unique(study["time"]).astype(float))

    for ax, heat_map in zip(panels, heat_maps, strict=True):
        mesh = _draw_heat_map(ax, time_bounds, heat_map.values, heat_map.colour_scale)
        quantity = "Difference" if heat_map.is_difference else "NMI"
        figure.colorbar(mesh, label=quantity, pad=0.02, aspect=12)
        ax.set_title(heat_map.title, size="medium", **PLAIN_TEXT)
        ax.set_ylabel(_SHARE_LABEL)
    return figure


def plot_sweep_maps(sweep: pd.DataFrame) -> Figure:
    """Draw heat maps of the highest NMI over ``p_in`` and ``p_out``.

    There is a row for each share removed, and a column for each variant and each difference.
    """
    _check_table(sweep, "block_model_sweep", _SWEEP_KEYS, ["nmi"])
    scan_keys = [key for key in _SWEEP_KEYS if key != "time"]
    highest = sweep.groupby(scan_keys, sort=False, observed=True, as_index=False)["nmi"].max()
    heat_maps = _heat_maps(highest, ["share", "p_out"], "p_in")
    shares = np.unique(sweep["share"])
    p_out_values = np.unique(sweep["p_out"])

    figure = new_figure(1.0 + 2.2 * len(heat_maps), 1.4 + 1.9 * shares.size)
    panels = figure.subplots(shares.size, len(heat_maps), sharex=True, sharey=True, squeeze=False)
    for column, heat_map in zip(panels.T, heat_maps, strict=True):
        p_in_values = heat_map.values.columns
        x_bounds = np.arange(len(p_in_values) + 1.0)
        for ax, share in zip(column, shares, strict=True):
            cells = heat_map.values.loc[share].reindex(p_out_values)
            _draw_heat_map(ax, x_bounds, cells, heat_map.colour_scale)
        column[0].set_title(textwrap.fill(heat_map.title, 22), size="medium", **PLAIN_TEXT)
        column[-1].set_xlabel("p_in", **PLAIN_TEXT)
        _label_cells(column[-1].xaxis, p_in_values, max_ticks=4)
    for ax, share in zip(panels[:, 0], shares, strict=True):
        ax.set_ylabel(f"{_SHARE_LABEL}: {format_number(share)}\np_out", **PLAIN_TEXT)

    n_variants = sweep["variant"].nunique()
    _draw_shared_colour_bar(figure, panels[:, :n_variants], "Highest NMI at any time")
    if n_variants > 1:
        _draw_shared_colour_bar(figure, panels[:, n_variants:], "Difference")
    return figure


def _check_table(table: Any, experiment: str, keys: list[str], values: Sequence[str]) -> None:
    """Raise unless the table has these columns, and one row for each combination of its keys.

    Repeated keys would mean that the rows of several experiments are averaged unnoticed.
    """
    expected = f"Expected a DataFrame from experiments.{experiment}"
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"{expected}, not {type(table).__name__}.")
    missing = [column for column in (*keys, *values) if column not in table]
    if missing:
        raise ValueError(f"{expected}, but this one has no column {', '.join(missing)}.")
    if table.empty:
        raise ValueError(f"{expected}, but this one has no rows.")
    if table.duplicated(keys).any():
        raise ValueError(
            f"{expected}, but this one has several rows with the same {', '.join(keys)}. "
            "Select one experiment's rows, or give each experiment's variants their own names."
        )


def _variant_name(variant: Hashable) -> str:
    """Return the short name of a built-in variant, or else the user's own name for it."""
    return _VARIANT_NAMES.get(variant) or shorten(variant, 24)


def _heat_maps(table: pd.DataFrame, row_keys: list[str], column_key: str) -> list[_HeatMap]:
    """Return each variant's mean NMI, and then each later variant's less the first one's."""
    means = table.pivot_table("nmi", row_keys, ["variant", column_key], observed=True)
    columns = np.unique(table[column_key])
    variants = table["variant"].unique()
    nmi = {variant: means[variant].reindex(columns=columns) for variant in variants}
    nmi_scale = {"cmap": "viridis", "vmin": 0, "vmax": 1}
    heat_maps = [
        _HeatMap(_variant_name(variant), nmi[variant], nmi_scale, is_difference=False)
        for variant in variants
    ]

    # All differences share one colour scale, which is symmetric about 0.
    baseline, *others = variants
    differences = {variant: nmi[variant] - nmi[baseline] for variant in others}
    limit = _MIN_DIFFERENCE_RANGE
    for difference in differences.values():
        limit = max(limit, difference.abs().fillna(0).to_numpy().max())
    difference_scale = {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit}
    for variant, difference in differences.items():
        title = f"{_variant_name(variant)} − {_variant_name(baseline)}"
        heat_maps.append(_HeatMap(title, difference, difference_scale, is_difference=True))
    return heat_maps


def _draw_heat_map(
    ax: Axes, x_bounds: Floats, values: pd.DataFrame, colour_scale: dict[str, Any]
) -> QuadMesh:
    """Draw the rows of ``values`` from the bottom up. A case that was not run is hatched."""
    ax.patch.set(hatch="///", edgecolor="0.8")
    _label_cells(ax.yaxis, values.index, max_ticks=6)
    y_bounds = np.arange(len(values) + 1)
    return ax.pcolormesh(x_bounds, y_bounds, values.to_numpy(), **colour_scale)


def _label_cells(axis: Axis, values: pd.Index, max_ticks: int) -> None:
    """Put ticks at the middles of cells, which are equally wide whatever their values."""
    step = math.ceil(len(values) / max_ticks)
    middles = np.arange(len(values))[::step] + 0.5
    axis.set_ticks(middles, [format_number(value) for value in values[::step]])


def _draw_shared_colour_bar(figure: Figure, panels: np.ndarray, label: str) -> None:
    """Draw one colour bar beneath a grid of panels that have the same colour scale."""
    n_columns = panels.shape[1]
    mesh = panels[0, 0].collections[0]
    colour_bar = figure.colorbar(
        mesh, ax=panels, label=label, location="bottom", pad=0.03, aspect=14 * n_columns
    )
    colour_bar.ax.locator_params(nbins=3 * n_columns)
