"""The figures. They draw records, arrays and tables, and never a result."""

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError(
        "Plots need matplotlib, which is nx-flowstability's 'plot' extra. Run "
        'pip install ".[plot]" in the checkout, or pip install matplotlib.',
        name="matplotlib",
    ) from error
