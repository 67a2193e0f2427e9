"""The time of the tables of a partition beside that of the search, and of the network picture."""

import io
from functools import partial

from matplotlib import pyplot

import nx_flowstability as fs

from . import networks, report
from .timing import measure


def against_search(quick: bool) -> str:
    """Each is the best of three runs."""
    n = 5000 if quick else 200_000
    A, _ = networks.heavy_tailed(n, round(n * 0.014))
    search = measure(partial(fs.flow_stability_communities, A, seed=0), 3)
    rows = []
    for table in (fs.node_table, fs.community_table, fs.memberships):
        seconds = measure(partial(table, A, search.value), 3).seconds
        rows.append([f"`{table.__name__}`", f"{seconds:.2f} s", f"{seconds / search.seconds:.2f}×"])

    flights = networks.real("openflights").A
    communities = fs.flow_stability_communities(flights, seed=0)

    def draw() -> None:
        figure = fs.plotting.network(flights, communities).figure
        figure.savefig(io.BytesIO(), format="png")
        pyplot.close(figure)

    table = report.table([f"{n:,} nodes", "Time", "Over the search"], rows)
    drawing = measure(draw, 3).seconds
    return f"{table}\n\n`plotting.network` of openflights, as a PNG, takes {drawing:.1f} s."
