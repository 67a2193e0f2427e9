"""The explorer: a network with its communities at every scale, as one HTML file.

``page_data`` works out all that the page shows, with ``drawn_part`` and ``level_colours``. ``page``
puts that into the template ``explorer.html``, beside Bokeh's JavaScript and our own
``explorer.js``. Bokeh draws the network, and pans and zooms it. The slider, the search box and the
table are the browser's own elements, so they work by keyboard and with a screen reader.
"""

try:
    import bokeh  # noqa: F401
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError(
        "The explorer needs Bokeh and matplotlib, which are nx-flowstability's 'explorer' extra. "
        'Run pip install ".[explorer]" in the checkout, or pip install bokeh matplotlib.',
        name=error.name,
    ) from error
