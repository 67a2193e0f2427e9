"""Tables on the terminal, and between their markers in a page of the docs."""

import argparse
import os
import platform
import re
import shutil
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from . import case_cache, networks

DOCS = Path(__file__).parent.parent / "docs"


def main(
    description: str, tables: Mapping[str, Callable[[bool], str]], page: str, need_data: Set[str]
) -> None:
    """The command line of a study.

    ``tables`` has the function for each marker in ``page``, which is a file in the docs. The
    tables named in ``need_data`` are left out if the real networks are not there.
    """
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--only", nargs="+", choices=tables, default=list(tables))
    parser.add_argument("--resume", action="store_true", help="keep the cases of the last run")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--quick", action="store_true", help="a few small cases")
    mode.add_argument("--write", action="store_true", help=f"rewrite the tables of docs/{page}")
    arguments = parser.parse_args()
    if arguments.write and not networks.data_folder():
        parser.error("--write needs the real networks: set FLOWSTABILITY_DATA")
    if arguments.resume:
        case_cache.resume()

    page_to_write = page if arguments.write else None
    for name in arguments.only:
        if name in need_data and not networks.data_folder():
            print(f"\n{name} is left out: set FLOWSTABILITY_DATA for the real networks")
        else:
            publish(name, tables[name](arguments.quick), page_to_write)
    publish("machine", describe_machine(), page_to_write)


def score(value: float) -> str:
    """A score with three decimals. Adding 0.0 turns −0.000 into 0.000."""
    return f"{round(value, 3) + 0.0:.3f}"


def best_in_bold(values: Sequence[float]) -> list[str]:
    """The scores as text, with all that round to the highest in bold."""
    best = score(max(values))
    return [f"**{text}**" if text == best else text for text in map(score, values)]


def picture_path(name: str) -> Path:
    """Where a study draws. Publishing a table that shows the picture copies it to the docs."""
    case_cache.FOLDER.mkdir(parents=True, exist_ok=True)
    return case_cache.FOLDER / name


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A Markdown table, with aligned columns."""
    cells = [list(header), *map(list, rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    lines = []
    for row in cells:
        padded = [cell.ljust(width) for cell, width in zip(row, widths, strict=True)]
        lines.append(f"| {' | '.join(padded)} |")
    return "\n".join(lines)


def score_table(scores: pd.DataFrame) -> str:
    """A table of scores, with its index as the first column."""
    rows = [[str(name), *map(score, row)] for name, row in scores.iterrows()]
    return table([str(scores.index.name), *scores.columns], rows)


def publish(name: str, text: str, page: str | None) -> None:
    """Print ``text``, and put it between the markers called ``name`` in ``page``, if given."""
    print(f"\n{name}\n\n{text}", flush=True)
    if page is None:
        return
    path = DOCS / page
    start = f"<!-- {name} -->\n"
    end = f"<!-- /{name} -->"
    pattern = re.compile(f"{re.escape(start)}.*?{re.escape(end)}", re.DOTALL)
    # The replacement is a function, so that backslashes in the text stay as they are.
    content, n_found = pattern.subn(lambda _: f"{start}\n{text}\n\n{end}", path.read_text("utf-8"))
    if n_found == 0:
        raise SystemExit(f"{path} has no markers for {name!r}.")
    path.write_text(content, "utf-8")
    for picture in re.findall(r"\(images/(.*?)\)", text):
        shutil.copy(picture_path(picture), DOCS / "images")


def describe_machine() -> str:
    """The hardware and the versions behind the figures."""
    processor = platform.machine()
    cpu_info = Path("/proc/cpuinfo")
    if cpu_info.exists() and (model := re.search(r"model name\s*: (.*)", cpu_info.read_text())):
        processor = model[1]
    packages = ("numpy", "scipy", "numba", "pandas", "igraph", "leidenalg", "infomap", "networkit")
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    return (
        f"Measured on {os.cpu_count()} cores of {processor} under "
        f"{platform.system()}, with Python {platform.python_version()}, {versions}."
    )
