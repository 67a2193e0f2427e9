"""All that the explorer's script shows, as plain lists and dicts for JSON.

The page knows a node by its position among the listed nodes, and a community by its label. Names
and attributes are plain text. Numbers are packed, and each partition apart, so that the browser
unpacks only the one that it shows.
"""

import base64
import json
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import to_hex
from scipy import sparse

from .._analysis.community_names import shorten, strongest_members
from .._analysis.partition_tables import Attributes, NamedPartition, node_columns
from .._analysis.roles import roles, weights_between_communities
from .._plots.colours import NO_COLOUR, PALETTE, POOL_GREY
from .._plots.edge_drawing import MAX_ARROWHEADS
from .._plots.network_plot import NodeLayout, lay_out_nodes
from .._reading.compression import gzip_compress
from .._runtime.arrays import Floats, Ints, sum_by
from .._saving.graph_xml import distinct_texts
from .drawn_part import DrawnPart, choose_drawn_part
from .level_colours import colour_partitions

_N_STRONGEST = 6  # neighbours of a node, and flows of a community, in each direction
_MAX_VALUE_CHARS = 200  # of an attribute, which may be a whole document or a long vector
# Among so many nodes a dot is a pixel or two across, and shows its colour only if it is enlarged.
_MIN_CROWDED_NODES = 1000
_CROWDED_DOT_SCALE = 1.4


class SliderStop(NamedTuple):
    """A partition that the slider offers."""

    title: str
    partition: NamedPartition


class PageData(NamedTuple):
    """What the script reads, and sentences on what is left out."""

    for_script: dict[str, Any]
    notes: list[str]


def collect_page_data(
    stops: Sequence[SliderStop],
    selected: int,
    names: Sequence[str],
    attributes: Attributes,
    confidence: Floats | None,
) -> PageData:
    """Work out the page for partitions of one network, of which the layout follows ``selected``.

    ``names``, each attribute and ``confidence`` have a value for each node.
    """
    network, labels, _ = stops[selected].partition
    part = choose_drawn_part(network.adjacency, labels)
    drawn = part.listed[: part.n_drawn]
    layout = lay_out_nodes(network, labels, drawn)
    partitions = [stop.partition.labels for stop in stops]
    colours = colour_partitions(network, partitions, selected, layout, drawn)

    notes = part.notes
    if any((rows == NO_COLOUR).any() for rows in colours):
        notes = [*notes, "Grey marks isolated nodes, tiny components and the smallest communities."]

    listed = part.listed.tolist()
    ids = distinct_texts(network.nodes)
    names = _distinct_names(names, ids)
    for_script = {
        "names": [names[i] for i in listed],
        "ids": None if ids == names else [ids[i] for i in listed],
        "attributes": [
            [str(title), [_attribute_text(values[i]) for i in listed]]
            for title, values in attributes.items()
        ],
        "palette": [to_hex(colour) for colour in PALETTE],
        "grey": to_hex((POOL_GREY, POOL_GREY, POOL_GREY)),
        "network": _pack(_network_numbers(network.adjacency, part, layout, confidence)),
        "selected": selected,
        "stops": [
            {"title": stop.title, "packed": _pack(_stop_numbers(stop.partition, rows, part, names))}
            for stop, rows in zip(stops, colours, strict=True)
        ],
    }
    return PageData(for_script, notes)


def _network_numbers(
    adjacency: sparse.csr_array, part: DrawnPart, layout: NodeLayout, confidence: Floats | None
) -> dict[str, Any]:
    """What is the same at every stop: the picture, and each listed node's neighbours."""
    is_directed = (adjacency != adjacency.T).nnz > 0
    among_listed = adjacency[part.listed][:, part.listed]
    strengths = part.strengths[part.listed]

    # A small network's edges get arrowheads, as in the network figure.
    among_drawn = among_listed[: part.n_drawn, : part.n_drawn].tocoo()
    arrows = np.stack(among_drawn.coords)[:, among_drawn.row != among_drawn.col]
    has_arrows = is_directed and arrows.shape[1] <= MAX_ARROWHEADS

    is_crowded = part.n_drawn > _MIN_CROWDED_NODES
    x, y = layout.positions.T
    return {
        "x": _rounded(x),
        "y": _rounded(y),
        "radius": _rounded(layout.radii * (_CROWDED_DOT_SCALE if is_crowded else 1)),
        "lines": (arrows if has_arrows else part.lines).tolist(),
        "hasArrows": has_arrows,
        "isDirected": is_directed,
        "byStrength": np.argsort(-strengths, kind="stable").tolist(),
        "confidence": None if confidence is None else _rounded(confidence[part.listed]),
        "out": _heaviest_entries(among_listed, strengths),
        "in": _heaviest_entries(among_listed.T, strengths) if is_directed else None,
    }


def _stop_numbers(
    partition: NamedPartition, palette_rows: Ints, part: DrawnPart, names: Sequence[str]
) -> dict[str, Any]:
    """One partition: each listed node's place in it, and its table of communities."""
    network, labels, community_names = partition
    table = roles(network.adjacency, labels)
    sizes = table["size"].to_numpy()
    by_node = node_columns(NamedPartition(network, labels, range(sizes.size)), None)
    flows = weights_between_communities(network.adjacency, labels)
    top_nodes = strongest_members(network, labels)
    return {
        "community": labels[part.listed].tolist(),
        "share": _rounded(np.nan_to_num(by_node["share"][part.listed], nan=-1)),
        "runnerUp": [
            label if isinstance(label, int) else -1
            for label in by_node["runner_up"].take(part.listed).tolist()
        ],
        "runnerUpShare": _rounded(np.nan_to_num(by_node["runner_up_share"][part.listed])),
        "name": [str(name) for name in community_names],
        "size": sizes.tolist(),
        "role": table["role"].tolist(),
        "topNodes": [", ".join(names[i] for i in members) for members in top_nodes],
        "paletteRow": palette_rows.tolist(),
        "within": _significant(flows.diagonal()),
        "out": _heaviest_entries(flows, sizes),
        "in": _heaviest_entries(flows.T, sizes),
    }


def _heaviest_entries(matrix: sparse.sparray, importance: Floats | Ints) -> dict[str, list[Any]]:
    """The few largest entries of each row, off the diagonal, and the count and sum of all.

    The lists are those of a CSR matrix. Of equal entries, the column with more ``importance`` wins.
    """
    n_rows = matrix.shape[0]
    entries = matrix.tocoo()
    is_between = entries.row != entries.col
    rows = entries.row[is_between]
    columns = entries.col[is_between]
    weights = entries.data[is_between]

    order = np.lexsort((-importance[columns], -weights, rows))
    counts = np.bincount(rows, minlength=n_rows)
    rank_in_row = np.arange(rows.size) - np.repeat(np.cumsum(counts) - counts, counts)
    kept = order[rank_in_row < _N_STRONGEST]
    return {
        "indptr": [0, *np.cumsum(np.minimum(counts, _N_STRONGEST)).tolist()],
        "indices": columns[kept].tolist(),
        "weights": _significant(weights[kept]),
        "count": counts.tolist(),
        "total": _significant(sum_by(rows, weights, n_rows)),
    }


def _distinct_names(names: Sequence[str], ids: Sequence[str]) -> list[str]:
    """The names, with its id after each that several nodes share."""
    occurrences = Counter(names)
    pairs = zip(names, ids, strict=True)
    return [name if occurrences[name] == 1 else f"{name} [{own_id}]" for name, own_id in pairs]


def _attribute_text(value: Any) -> str | None:
    """A value as one line of text, or None if it is missing."""
    return None if value is None else shorten(value, _MAX_VALUE_CHARS)


def _rounded(values: Floats) -> list[float]:
    """Numbers to two decimals, which is a hundredth of the nodes' spacing, or one percent."""
    return values.round(2).tolist()


def _significant(weights: Floats) -> list[float | None]:
    """Weights to seven digits. A sum that has overflowed is None, since JSON has no infinity."""
    distinct, inverse = np.unique(weights, return_inverse=True)
    rounded = [float(f"{weight:.7g}") for weight in distinct.tolist()]
    finite = np.array([None if weight == np.inf else weight for weight in rounded], dtype=object)
    return finite[inverse].tolist()


def _pack(numbers: Mapping[str, Any]) -> str:
    """JSON, gzipped and in Base64."""
    text = json.dumps(numbers, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(gzip_compress(text.encode())).decode()
