import networkx as nx
import pytest

from nx_flowstability import delta_flow_stability, flow_stability


@pytest.mark.parametrize("t", [1e6, 1e20, 1e300])
@pytest.mark.parametrize("error", [None, {0: 1}])
def test_one_community_has_quality_zero_at_any_time(t, error):
    result = delta_flow_stability(nx.barbell_graph(6, 0), t, error=error, method="first_order")
    assert result.quality[t] == (0, 0)


@pytest.mark.parametrize("t", [1e3, 1e12, 1e200])
def test_components_stay_apart_at_any_time(t):
    G = nx.disjoint_union(nx.complete_graph(5), nx.cycle_graph(15))
    quality = flow_stability(G, t, method="first_order").quality[t]
    assert quality == pytest.approx([1 - 0.25**2 - 0.75**2] * 2, rel=1e-12)


def test_a_link_too_weak_to_weigh_at_a_long_time_is_refused():
    G = nx.barbell_graph(6, 0)
    G[5][6]["weight"] = 1e-100
    with pytest.raises(ValueError, match="cannot weigh links"):
        flow_stability(G, 1e200, method="first_order")


def test_a_time_that_would_overflow_is_refused():
    with pytest.raises(ValueError, match="would overflow at 1e"):
        flow_stability(nx.barbell_graph(6, 0), 1e308, method="first_order")
