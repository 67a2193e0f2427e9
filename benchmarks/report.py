"""Tables on the terminal, and between their markers in a page of the docs."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Markdown, with aligned columns."""
    cells = [list(header), *map(list, rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells)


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


def machine() -> str:
    """The hardware and the versions behind the figures."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    packages = "numpy", "scipy", "numba", "pandas", "igraph", "leidenalg", "infomap"
    versions = ", ".join(f"{name} {version(name)}" for name in (*packages, "pygenstability"))
    return (
        f"Measured on {os.cpu_count()} cores of {model[1] if model else platform.machine()} under "
        f"{platform.system()}, with Python {platform.python_version()}, {versions}."
    )
