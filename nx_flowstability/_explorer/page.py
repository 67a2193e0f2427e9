"""The explorer's page: the template, filled with the data, the scripts and an empty Bokeh plot."""

import html
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from bokeh import events, models
from bokeh.embed import json_item
from bokeh.plotting import figure
from bokeh.resources import Resources
from jinja2 import Environment

from .._analysis.partition_tables import Attributes
from .._plots.colours import NEAR_BLACK
from .._runtime.arrays import Floats
from .._runtime.words import count_phrase
from .._version import __version__
from .page_data import SliderStop, collect_page_data

_INLINE_HEIGHT_PIXELS = 760  # the picture and the table, without the methods paragraph


class InlinePage:
    """A page that a notebook shows in a frame, where its scripts cannot reach the notebook."""

    def __init__(self, page: str) -> None:
        self._page = page

    def __repr__(self) -> str:
        return "<An explorer, which a notebook shows. export(G, communities, 'a.html') saves it.>"

    def _repr_html_(self) -> str:
        return (
            f'<iframe title="Community explorer" sandbox="allow-scripts" width="100%" '
            f'height="{_INLINE_HEIGHT_PIXELS}" style="border: 0" '
            f'srcdoc="{html.escape(self._page)}"></iframe>'
        )


def format_page(
    stops: Sequence[SliderStop],
    selected: int,
    names: Sequence[str],
    attributes: Attributes,
    confidence: Floats | None,
    methods: str | None,
) -> str:
    """Return the whole page. The first arguments are those of ``collect_page_data``."""
    if not names:
        raise ValueError("The network has no nodes, so there is nothing to explore.")
    data = collect_page_data(stops, selected, names, attributes, confidence)

    # The template escapes all that is not marked as safe, and tojson escapes "<" within scripts.
    environment = Environment(autoescape=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    template = environment.from_string(_read_asset("explorer.html"))
    return template.render(
        title=f"Communities of {count_phrase(len(names), 'node')}",
        notes=data.notes,
        methods=methods,
        version=__version__,
        data=data.for_script,
        plot=json_item(_empty_plot()),
        bokeh=Resources(mode="inline", components=["bokeh"], log_level="warn").render_js(),
        style=_read_asset("explorer.css"),
        script=_read_asset("explorer.js"),
    )


def _read_asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _empty_plot() -> Any:
    """A plot with a layer for each kind of mark. The script finds their sources by name."""
    zoom = models.WheelZoomTool(zoom_on_axis=False, maintain_focus=False)
    plot: Any = figure(
        name="plot",
        x_range=models.Range1d(),
        y_range=models.Range1d(),
        tools=[models.PanTool(), zoom],
        active_scroll=zoom,
        toolbar_location=None,
        sizing_mode="stretch_both",
        min_border=0,
        outline_line_color=None,
        lod_threshold=5000,
    )
    plot.axis.visible = False
    plot.grid.visible = False

    def source(name: str, columns: str) -> Any:
        return models.ColumnDataSource({column: [] for column in columns.split()}, name=name)

    ends = ("x0", "y0", "x1", "y1")
    edges = source("edges", "x0 y0 x1 y1 colour alpha")
    plot.segment(*ends, source=edges, color="colour", alpha="alpha")
    nodes = source("nodes", "x y radius colour alpha")
    plot.circle("x", "y", "radius", source=nodes, color="colour", alpha="alpha", line_color=None)

    # The chosen node's edges, or the chosen community's flows.
    links = source("links", "x0 y0 x1 y1 width")
    plot.segment(*ends, source=links, color=NEAR_BLACK, alpha=0.75, line_width="width")
    heads = source("heads", "x y angle size colour")
    plot.scatter(
        "x", "y", source=heads, marker="triangle", angle="angle", size="size", color="colour"
    )
    ring = source("ring", "x y colour")
    plot.scatter(
        "x", "y", source=ring, size=15, fill_color="colour", line_color=NEAR_BLACK, line_width=3
    )

    # A text glyph draws its strings as they are, with no markup and no mathematics.
    plot.text(
        "x",
        "y",
        "text",
        source=source("captions", "x y text offset"),
        y_offset="offset",
        text_align="center",
        text_baseline="middle",
        text_color=NEAR_BLACK,
        text_font_size="12px",
        background_fill_color="white",
        background_fill_alpha=0.85,
        padding=2,
        border_radius=3,
    )

    forward = models.CustomJS(
        code="window.dispatchEvent(new CustomEvent('plot-' + cb_obj.event_name, {detail: cb_obj}))"
    )
    for event in (events.MouseMove, events.Tap):
        plot.js_on_event(event, forward)
    return plot
