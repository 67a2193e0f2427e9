"""Time and memory beside the peers: python -m benchmarks.speed"""

from . import (
    constraints,
    explorer,
    hierarchy,
    multilevel_speed,
    partition_tables,
    reading,
    report,
    scan_scaling,
    scan_speed,
    startup,
    temporal_speed,
)

# The keys are the names of the tables' markers in the docs.
TABLES = {
    "small-networks": multilevel_speed.on_real_networks,
    "large-networks": multilevel_speed.on_large_networks,
    "growth": multilevel_speed.growth,
    "generated": multilevel_speed.on_a_large_graph,
    "constraints": constraints.growth,
    "tables": partition_tables.against_search,
    "explorer": explorer.size_and_speed,
    "scan": scan_speed.against_leidenalg,
    "scan-exact": scan_speed.against_exact,
    "two-levels": hierarchy.two_levels,
    "large": scan_scaling.against_leidenalg,
    "temporal-school": temporal_speed.school,
    "temporal-college": temporal_speed.college,
    "startup": startup.first_calls,
    "reading": reading.against_pandas,
}
_NEED_DATA = {
    "small-networks",
    "large-networks",
    "tables",
    "explorer",
    "scan",
    "scan-exact",
    "temporal-school",
    "temporal-college",
}

if __name__ == "__main__":
    report.main(__doc__, TABLES, "performance.md", need_data=_NEED_DATA)
