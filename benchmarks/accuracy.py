"""How well each method recovers known communities: python -m benchmarks.accuracy"""

from . import ablations, calibration, choice, damaged, guided, labelled, report, temporal_accuracy

TABLES = {
    "kinds": labelled.by_kind,
    "labelled": labelled.against_peers,
    "steadiness": labelled.steadiness,
    "steps": ablations.taken_out,
    "known": guided.a_tenth_known,
    "previous": guided.after_a_change,
    "damaged": damaged.against_peers,
    "choice": choice.against_hindsight,
    "confidence": calibration.against_degree,
    "reliability": calibration.reliability,
    "temporal": temporal_accuracy.automatic,
}
_REAL = {"kinds", "labelled", "steadiness", "steps", "known", "previous"}

if __name__ == "__main__":
    report.main(__doc__, TABLES, "accuracy.md", need_data=_REAL)
