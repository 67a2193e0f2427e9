"""How well each method recovers known communities: python -m benchmarks.accuracy"""

from . import choice, damaged, labelled, report, sureness, temporal_accuracy

TABLES = {
    "labelled": labelled.against_peers,
    "automatic": damaged.automatic,
    "best": damaged.scans_at_their_best,
    "choice": choice.against_hindsight,
    "errors": damaged.errors,
    "confidence": sureness.against_degree,
    "reliability": sureness.reliability,
    "temporal-automatic": temporal_accuracy.automatic,
    "temporal-hindsight": temporal_accuracy.hindsight,
}

if __name__ == "__main__":
    report.main(__doc__, TABLES, "accuracy.md", need_data={"labelled"})
