"""The figures behind :mod:`nx_flowstability.plotting`, drawn with matplotlib.

They take networks, arrays, tables and ``Scan`` records, and never a ``FlowStabilityResult``. A
module whose name ends in ``_plot`` or ``_plots`` draws whole figures. ``colours``,
``figure_helpers`` and ``geometry`` are shared, and the rest are the stages of ``network_plot``.

A number without a stated source, such as a margin or a line width, is a choice of appearance.
"""

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError(
        "Plots need matplotlib, which is nx-flowstability's 'plot' extra. Run "
        'pip install ".[plot]" in the checkout, or pip install matplotlib.',
        name="matplotlib",
    ) from error
