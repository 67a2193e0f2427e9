"""What the figures of an experiment share: its table, its variants, and maps of its scores."""

import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import QuadMesh

from .._runtime.arrays import Floats
from .colours import DIVERGING, SEQUENTIAL
from .labels import number, shortened

REMOVAL = "share", "repeat", "variant", "time"  # the columns that tell a table's rows apart
SWEEP = "p_in", "p_out", *REMOVAL
SHARE = "Share removed"

_NAMES: dict[Hashable, str] = {"fs": "FS", "delta": "ΔFS", "delta_both": "ΔFS, both errors"}


class Map(NamedTuple):
    """One panel: scores by row and column, and their scale of colours."""

    title: str
    scores: pd.DataFrame
    style: dict[str, Any]


def check_table(table: Any, keys: Sequence[str], maker: str, values: Sequence[str]) -> None:
    """Raise unless this is a table of ``experiments.<maker>``, so that nothing is mixed unseen."""
    wanted = f"Expected a DataFrame from experiments.{maker}"
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"{wanted}, not {type(table).__name__}.")
    if missing := [column for column in (*keys, *values) if column not in table]:
        raise ValueError(f"{wanted}, but this one has no column {', '.join(missing)}.")
    if table.empty:
        raise ValueError(f"{wanted}, but this one has no rows.")
    if table.duplicated(list(keys)).any():
        raise ValueError(
            f"{wanted}, but this one has several rows with the same {', '.join(keys)}. "
            "Select one experiment's rows, or give each experiment's variants their own names."
        )


def variant_name(variant: Hashable) -> str:
    """As in the paper. Any other name is the user's, so draw it as plain text."""
    return _NAMES.get(variant) or shortened(variant, 24)


def best_over_time(table: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """A row for each scan, with its highest NMI."""
    scans = [key for key in keys if key != "time"]
    return table.groupby(scans, sort=False, observed=True, as_index=False)["nmi"].max()


def maps_of(table: pd.DataFrame, rows: list[str], column: str) -> tuple[list[Map], list[Map]]:
    """Each variant's mean NMI, and each later variant's less the first one's."""
    means = table.pivot_table("nmi", rows, ["variant", column], observed=True)
    columns, variants = np.unique(table[column]), table["variant"].unique()
    scores = [means[variant].reindex(columns=columns) for variant in variants]
    names = [variant_name(variant) for variant in variants]
    gains = [later - scores[0] for later in scores[1:]]
    # The floor keeps a negligible difference from looking strong.
    reach = max([0.05, *(gain.abs().fillna(0).to_numpy().max() for gain in gains)])
    plain = {"cmap": SEQUENTIAL, "vmin": 0, "vmax": 1}
    signed = {"cmap": DIVERGING, "vmin": -reach, "vmax": reach}
    return (
        [Map(name, score, plain) for name, score in zip(names, scores, strict=True)],
        [Map(f"{n} − {names[0]}", gain, signed) for n, gain in zip(names[1:], gains, strict=True)],
    )


def draw_map(ax: Axes, x_edges: Floats, scores: pd.DataFrame, style: dict[str, Any]) -> QuadMesh:
    """A row of cells for each row of ``scores``, upwards. A case that was not run is hatched."""
    ax.patch.set(hatch="///", edgecolor="0.8")
    label_cells(ax.yaxis, scores.index, 6)
    return ax.pcolormesh(x_edges, np.arange(len(scores) + 1), scores.to_numpy(), **style)


def label_cells(axis: Axis, values: pd.Index, most: int) -> None:
    """Cells are equally wide whatever their values, so each tick names its cell."""
    step = math.ceil(len(values) / most)
    axis.set_ticks(np.arange(len(values))[::step] + 0.5, [number(v) for v in values[::step]])
