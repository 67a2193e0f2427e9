import os
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import HealthCheck, settings

from nx_flowstability._runtime.compiled import Kernel

# Bounds checking applies to machine code, which most tests are too small to reach by themselves.
if os.environ.get("NUMBA_BOUNDSCHECK") == "1":
    Kernel.always_compile = True

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("brief", settings.get_profile("seeded"), max_examples=25)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data_dir():
    """The folder with the real networks, which the project holds no copy of."""
    folder = os.environ.get("FLOWSTABILITY_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("FLOWSTABILITY_DATA does not name a folder")
    return Path(folder)


@pytest.fixture(scope="session")
def email(data_dir):
    """email-Eu-core without self-loops, with the departments as attribute ``block``."""
    G = nx.read_edgelist(data_dir / "email-Eu-core.txt", create_using=nx.DiGraph)
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    lines = (data_dir / "email-Eu-core-department-labels.txt").read_text().splitlines()
    nx.set_node_attributes(G, dict(map(str.split, lines)), "block")
    return nx.freeze(G)
