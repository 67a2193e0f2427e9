"""The CSV of each node's community and role."""

import re

from .._result.result import FlowStabilityResult

_FORMULA = re.compile(r"\s*[=+\-@]")
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
# Beyond what the csv module quotes: some spreadsheets split at semicolons and tabs, which would
# start a cell in the middle of a name.
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')


def membership_csv(result: FlowStabilityResult, time: float, raw_names: bool) -> bytes:
    """A row for each node, in the order of the input."""
    roles = result.roles(time)["role"].tolist()
    rows = [
        f"{_cell(str(node), raw_names)},{community},{roles[community]}\n"
        for node, community in result[time].items()
    ]
    return "".join(["node,community,role\n", *rows]).encode(errors="backslashreplace")


def _cell(name: str, raw: bool) -> str:
    if not raw and _FORMULA.match(name) and not _PLAIN_NUMBER.fullmatch(name):
        name = f"'{name}"
    return '"' + name.replace('"', '""') + '"' if _NEEDS_QUOTES.search(name) else name
