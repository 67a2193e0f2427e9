"""Time and memory beside the peers: python -m benchmarks.speed"""

import argparse

from . import dense, large, networks, reading, report, startup

TABLES = {
    "dense": dense.against_peers,
    "large": large.against_peers,
    "growth": large.growth,
    "million": large.million,
    "exact": large.exact_and_linear,
    "startup": startup.first_calls,
    "reading": reading.against_pandas,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=TABLES, default=list(TABLES))
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--quick", action="store_true", help="small graphs, for a few minutes")
    mode.add_argument("--write", action="store_true", help="rewrite docs/performance.md's tables")
    arguments = parser.parse_args()
    if arguments.write and not networks.data_folder():
        parser.error("--write needs email-Eu-core: set FLOWSTABILITY_DATA")
    page = "performance.md" if arguments.write else None
    for name in arguments.only:
        report.publish(name, TABLES[name](arguments.quick), page)
    report.publish("machine", report.machine(), page)


if __name__ == "__main__":
    main()
