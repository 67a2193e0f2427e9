"""What every figure promises."""

import io
import os
import subprocess
import sys

import matplotlib.pyplot as plt
import networkx as nx
import pandas as pd
import pytest
from legible import assert_legible

from nx_flowstability import FlowStabilityResult, flow_stability, generators, load, plotting

ONE_PANEL = [plotting.community_graph, plotting.adjacency, plotting.alluvial]
OF_A_RESULT = [FlowStabilityResult.plot, *ONE_PANEL]
ODD_NAMES = [r"$\nope$", "_<script>"]


@pytest.mark.parametrize("draw", OF_A_RESULT)
def test_a_figure_is_legible_and_touches_nothing_else(draw, blocks, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings = dict(plt.rcParams)
    assert_legible(draw(blocks).figure)
    assert dict(plt.rcParams) == settings
    assert (len(plt.get_fignums()), list(tmp_path.iterdir())) == (1, [])


@pytest.mark.parametrize("draw", OF_A_RESULT)
def test_a_loaded_result_draws_like_a_fresh_one(draw, blocks, tmp_path):
    blocks.save(tmp_path / "result.json")
    pictures = io.BytesIO(), io.BytesIO()
    for result, picture in zip([blocks, load(tmp_path / "result.json")], pictures, strict=True):
        draw(result).figure.savefig(picture, format="png")
    assert pictures[0].getvalue() == pictures[1].getvalue()


def test_the_figures_of_errors_and_studies_are_legible(study):
    G = generators.remove_edges(generators.planted_groups(3000, 300_000, 10, seed=0), 0.2, seed=0)
    assert_legible(plotting.errors(G))
    assert_legible(plotting.errors(G, link_share=0.3))
    assert_legible(plotting.removal_maps(study))
    assert_legible(plotting.removal_curves(study).figure)
    assert_legible(plotting.sweep_maps(study.assign(p_in=0.1, p_out=0.2)))


@pytest.mark.parametrize("draw", OF_A_RESULT)
@pytest.mark.parametrize(
    ("G", "times"),
    [
        (nx.DiGraph(), [1, 2]),
        (nx.empty_graph(1), 1),
        (nx.empty_graph(50), [1, 1.01]),
        (nx.DiGraph([(0, 0)]), [1e-6, 1e6]),
        (nx.complete_graph(30), 0.01),
        (nx.complete_graph(5), 1000),
    ],
    ids=["no nodes", "one node", "no edges", "one loop", "singletons", "stationary"],
)
def test_a_degenerate_result_is_legible(draw, G, times):
    assert_legible(draw(flow_stability(G, times, seed=0, n_jobs=1)).figure)


@pytest.mark.parametrize("draw", OF_A_RESULT)
def test_200_000_nodes_are_legible(draw, result_with):
    G = generators.planted_groups(200_000, 400_000, 10, seed=0)
    nodes = pd.RangeIndex(len(G))
    assert_legible(draw(result_with(G, nodes // 4, nodes // 500, nodes * 0)).figure)


@pytest.mark.parametrize("draw", [*ONE_PANEL, plotting.removal_curves])
def test_given_axes_are_drawn_on_and_returned(draw, blocks, study):
    figure, (other, ax) = plt.subplots(1, 2)
    assert draw(study if draw is plotting.removal_curves else blocks, ax=ax) is ax
    assert ax.has_data() and not other.has_data()
    assert plt.get_fignums() == [figure.number]


def test_names_are_plain_text(result_with, study):
    study["variant"] = study["variant"].map(dict(zip(["fs", "delta"], ODD_NAMES, strict=True)))
    for drawn in (
        plotting.adjacency(result_with(nx.DiGraph([ODD_NAMES]), [0, 0])),
        plotting.removal_maps(study),
        plotting.removal_curves(study),
        plotting.sweep_maps(study.assign(p_in=0.1, p_out=0.2)),
    ):
        svg = io.StringIO()
        with plt.rc_context({"svg.fonttype": "none"}):
            drawn.figure.savefig(svg, format="svg")
        assert r">$\nope$<" in svg.getvalue()
        assert ">_&lt;script&gt;<" in svg.getvalue()


@pytest.mark.parametrize("module", ["plotting", "_plots.scan_plot"])
def test_without_matplotlib_the_error_says_how_to_get_it(module):
    code = f"import sys; sys.modules['matplotlib'] = None; import nx_flowstability.{module}"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    last = run.stderr.splitlines()[-1]
    assert last.startswith("ImportError") and 'pip install ".[plot]"' in last


def test_a_notebook_shows_each_figure_once():
    nbclient, v4 = pytest.importorskip("nbclient"), pytest.importorskip("nbformat").v4
    pytest.importorskip("ipykernel")
    cells = {
        "import networkx as nx\nr = nx.community.flow_stability(nx.path_graph(4), 1)\nr.plot()": 1,
        "r.plot();": 1,
        "figure = r.plot()": 1,
        "figure": 1,
        "display(r.plot())": 1,
        "r.plot()\nr.plot()": 2,
        "from nx_flowstability import plotting\nplotting.alluvial(r)": 1,
    }
    notebook = v4.new_notebook(cells=[v4.new_code_cell(source) for source in cells])
    inline = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    nbclient.NotebookClient(notebook, kernel_name="python3").execute(env=inline)
    shown = [sum("image/png" in o.get("data", {}) for o in c.outputs) for c in notebook.cells]
    assert shown == list(cells.values())


@pytest.mark.parametrize("draw", ONE_PANEL)
def test_bad_arguments_are_named(draw, blocks):
    with pytest.raises(KeyError, match="nearest"):
        draw(blocks, 3)
    with pytest.raises(TypeError, match=r"not be a dict|not just one"):
        draw(blocks.best)
    with pytest.raises(TypeError, match="one matplotlib Axes"):
        draw(blocks, ax=[])
