"""A check that all the text of a figure can be read."""

from itertools import combinations

import pytest
from matplotlib.text import Text


def assert_legible(figure):
    """Assert that some text is drawn, and that none of it is cut off or overlaps other text."""
    boxes = {}
    original_draw = Text.draw

    def draw_and_record(text, renderer):
        original_draw(text, renderer)
        if text.get_visible() and text.get_text():
            boxes[text] = text.get_window_extent(renderer).padded(-1)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", draw_and_record)
        figure.canvas.draw()
    assert boxes
    for text, box in boxes.items():
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), text
    for one, other in combinations(boxes, 2):
        assert not boxes[one].overlaps(boxes[other]), (one, other)
