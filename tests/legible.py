"""What it takes for the text of a figure to be read."""

from itertools import combinations

import pytest
from matplotlib.text import Text


def assert_legible(figure):
    """Some text is drawn, and none of it is cut off or lies on other text."""
    drawn, draw = {}, Text.draw

    def recording(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            drawn[text] = text.get_window_extent(renderer).padded(-1)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", recording)
        figure.canvas.draw()
    assert drawn
    for text, box in drawn.items():
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), text
    for one, other in combinations(drawn, 2):
        assert not drawn[one].overlaps(drawn[other]), (one, other)
