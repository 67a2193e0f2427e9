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
    """The command line of a study."""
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
    for name in arguments.only:
        if name in need_data and not networks.data_folder():
            print(f"\n{name} is left out: set FLOWSTABILITY_DATA for the real networks")
        else:
            publish(name, tables[name](arguments.quick), page if arguments.write else None)
    publish("machine", machine(), page if arguments.write else None)


def score(value: float) -> str:
    return f"{round(value, 3) + 0.0:.3f}"  # not −0.000


def best_in_bold(values: Sequence[float]) -> list[str]:
    return [f"**{text}**" if text == score(max(values)) else text for text in map(score, values)]


def picture_path(name: str) -> Path:
    """Where a study draws. Publishing a table that shows the picture copies it to the docs."""
    case_cache.FOLDER.mkdir(parents=True, exist_ok=True)
    return case_cache.FOLDER / name


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Markdown, with aligned columns."""
    cells = [list(header), *map(list, rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells)


def frame(scores: pd.DataFrame) -> str:
    """A table of scores, with its index as the first column."""
    rows = [[str(name), *map(score, row)] for name, row in scores.iterrows()]
    return table([str(scores.index.name), *scores.columns], rows)


def publish(name: str, text: str, page: str | None) -> None:
    """Print ``text``, and put it between the markers called ``name`` in ``page``, if given."""
    print(f"\n{name}\n\n{text}", flush=True)
    if page is None:
        return
    start, end, path = f"<!-- {name} -->\n", f"<!-- /{name} -->", DOCS / page
    pattern = re.compile(f"{re.escape(start)}.*?{re.escape(end)}", re.DOTALL)
    content, found = pattern.subn(lambda _: f"{start}\n{text}\n\n{end}", path.read_text("utf-8"))
    if not found:
        raise SystemExit(f"{path} has no markers for {name!r}.")
    path.write_text(content, "utf-8")
    for picture in re.findall(r"\(images/(.*?)\)", text):
        shutil.copy(picture_path(picture), DOCS / "images")


def machine() -> str:
    """The hardware and the versions behind the figures."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    packages = "numpy", "scipy", "numba", "pandas", "igraph", "leidenalg", "infomap"
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    return (
        f"Measured on {os.cpu_count()} cores of {model[1] if model else platform.machine()} under "
        f"{platform.system()}, with Python {platform.python_version()}, {versions}."
    )
