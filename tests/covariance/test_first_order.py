import networkx as nx
import pytest

from nx_flowstability import delta_flow_stability, flow_stability


@pytest.mark.parametrize("t", [1e6, 1e20, 1e300])
@pytest.mark.parametrize("error", [None, {0: 1}])
def test_one_community_has_quality_zero_at_any_time(t, error):
    result = delta_flow_stability(nx.barbell_graph(6, 0), t, error=error, method="first_order")
    assert result.quality[t] == (0, 0)


def test_a_time_that_would_overflow_is_refused():
    with pytest.raises(ValueError, match="would overflow at 1e"):
        flow_stability(nx.barbell_graph(6, 0), 1e308, method="first_order")
