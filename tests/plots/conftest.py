from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from nx_flowstability import FlowStabilityResult, delta_flow_stability, generators
from nx_flowstability._network.convert import to_network


@pytest.fixture(autouse=True)
def _no_windows():
    plt.switch_backend("agg")
    plt.close("all")  # the examples in docstrings leave theirs open
    yield
    plt.close("all")


@pytest.fixture(scope="session")
def blocks():
    """A scan of the block model with a tenth of its edges removed."""
    G = generators.remove_edges(generators.block_model(seed=0), 0.1, seed=0)
    return delta_flow_stability(G, [0.25, 1, 2, 16], refine="all", select="mdl", seed=0, n_jobs=1)


@pytest.fixture(scope="session")
def result_with(blocks):
    """Make a result with just these partitions of a graph, at times 1, 2, …"""

    def make(G, *partitions, **changes):
        labels = np.array(partitions, dtype=np.int32)
        fields = {
            "network": to_network(G),
            "times": tuple(np.arange(1.0, len(labels) + 1)),
            "forward": labels,
            "backward": labels,
            "labels": labels,
            "quality": np.zeros((len(labels), 2)),
            "best": 0,
            "scales": (0,),
        }
        return FlowStabilityResult(replace(blocks._scan, **fields | changes))

    return make


@pytest.fixture
def study():
    """A removal study whose NMI is a sum from which each of its keys can be read."""
    rows = [
        {
            "share": share,
            "repeat": repeat,
            "variant": variant,
            "time": time,
            "nmi": 0.5 - share + 0.02 * repeat + gain + (0.1 if time == 1 + repeat else 0),
            "chosen": time == 4,
        }
        for share in (0.0, 0.3)
        for repeat in (0, 1)
        for variant, gain in (("fs", 0), ("delta", 0.2))
        for time in (1.0, 2.0, 4.0)
    ]
    return pd.DataFrame(rows)
