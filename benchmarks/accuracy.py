"""How well each method recovers known communities: python -m benchmarks.accuracy"""

from . import (
    ablations,
    calibration,
    constraints,
    edge_loss,
    labelled,
    report,
    temporal_accuracy,
    time_selection,
)

# The keys are the names of the tables' markers in the docs.
TABLES = {
    "kinds": labelled.by_kind,
    "labelled": labelled.by_network,
    "steadiness": labelled.robustness,
    "steps": ablations.taken_out,
    "known": constraints.known_labels,
    "previous": constraints.warm_start,
    "max-size": constraints.greatest_size,
    "damaged": edge_loss.against_peers,
    "choice": time_selection.against_best_time,
    "confidence": calibration.against_degree,
    "reliability": calibration.reliability_diagram,
    "temporal": temporal_accuracy.under_event_loss,
}
_NEED_DATA = {"kinds", "labelled", "steadiness", "steps", "known", "previous", "max-size"}

if __name__ == "__main__":
    report.main(__doc__, TABLES, "accuracy.md", need_data=_NEED_DATA)
