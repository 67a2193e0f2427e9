"""Time and memory beside the peers: python -m benchmarks.speed"""

from . import dense, large, multilevel_speed, reading, report, sampled, startup, temporal

TABLES = {
    "one-line": multilevel_speed.on_real_networks,
    "one-line-large": multilevel_speed.on_a_large_graph,
    "scan": dense.against_peers,
    "scan-exact": dense.against_exact,
    "two-levels": sampled.two_levels,
    "large": large.against_peers,
    "temporal-school": temporal.school,
    "temporal-college": temporal.college,
    "temporal-growth": temporal.growth,
    "startup": startup.first_calls,
    "reading": reading.against_pandas,
}
_REAL = {"one-line", "scan", "scan-exact", "temporal-school", "temporal-college"}

if __name__ == "__main__":
    report.main(__doc__, TABLES, "performance.md", need_data=_REAL)
