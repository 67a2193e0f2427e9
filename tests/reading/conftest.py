from functools import partial

import pytest

from nx_flowstability._reading.read import read_graph, read_graph_with_summary
from nx_flowstability._reading.read_options import ReadOptions


@pytest.fixture
def read(tmp_path):
    """Save text or bytes to a file, and read that. It is called edges.csv whatever its format."""

    def save(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    def read(content, errors=None, reader=read_graph, name="edges.csv", **options):
        errors = errors and save("errors.csv", errors)
        return reader(save(name, content), errors=errors, **options)

    return read


@pytest.fixture
def read_with_summary(read):
    """Read as the command does, which gives the graph and a summary of it."""
    return partial(
        read, reader=lambda path, errors: read_graph_with_summary(path, errors, ReadOptions())
    )
