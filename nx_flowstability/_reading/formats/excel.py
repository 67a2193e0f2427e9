"""Excel (xlsx, xlsb, xls) and OpenDocument (ods) workbooks, parsed by python-calamine.

Specification of xlsx: ECMA-376, "Office Open XML File Formats".

calamine allocates a sheet's whole bounding rectangle, and a copy of each repeated text, and aborts
the process if it cannot. One stray cell can make that rectangle vast. So ``read`` runs this module
as a child process with limited memory, which takes the workbook on its standard input and writes
the pickled sheets to its standard output.
"""

import io
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

from ..limits import MAX_DEFLATE_EXPANSION, WORKBOOK_BASE_MEMORY_BYTES, check_decompressed_size
from ..messages import BadFile, catch_parser_errors
from ..tables.sheets import Sheets, rows_to_csv

_MAX_STDERR_CHARS = 100  # of the child's last line, which the error message quotes


def read(raw: bytes, _options: object) -> Sheets:
    """Parse a workbook in a child process, and return its sheets that are not empty."""
    if not find_spec("python_calamine"):
        raise BadFile("reading a workbook needs python-calamine; install nx-flowstability[files]")

    # The child imports from this process's path. -P keeps the working folder off it.
    import_path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
    environment = os.environ | {"PYTHONPATH": import_path, "RUST_BACKTRACE": "0"}
    max_memory = WORKBOOK_BASE_MEMORY_BYTES + MAX_DEFLATE_EXPANSION * len(raw)
    command = [sys.executable, "-P", "-m", __name__, str(max_memory)]
    child = subprocess.run(command, input=raw, capture_output=True, env=environment)

    if child.returncode != 0:
        last_line = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise BadFile(
            f"reading it passes the limit of {max_memory >> 20:,} MiB of memory, or fails "
            f"({last_line[:_MAX_STDERR_CHARS]!a}); delete any stray cell far from the table, "
            "or save the sheet as CSV"
        )
    outcome = pickle.loads(child.stdout)
    if isinstance(outcome, BadFile):
        raise outcome
    return Sheets(outcome, has_separate_header=False)


def _run_child() -> None:
    """The child process. It writes either the sheets or the ``BadFile`` that stopped it."""
    try:
        with catch_parser_errors("excel"):
            texts = _parse_workbook(sys.stdin.buffer.read(), max_memory=int(sys.argv[1]))
            pickle.dump(texts, sys.stdout.buffer)
    except BadFile as error:
        pickle.dump(error, sys.stdout.buffer)


def _parse_workbook(raw: bytes, max_memory: int) -> dict[str, bytes]:
    """Each sheet that has cells, by its name, as CSV whose line numbers are its row numbers."""
    from python_calamine import CalamineWorkbook

    _limit_memory(max_memory)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    texts = {}
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        if sheet.start is None:
            continue
        blank_lines = b"\n" * sheet.start[0]
        texts[name] = blank_lines + rows_to_csv(map(_restore_integers, sheet.to_python()))
        total_bytes = sum(len(text) for text in texts.values())
        check_decompressed_size(total_bytes, len(raw), MAX_DEFLATE_EXPANSION)
    return texts


def _limit_memory(max_bytes: int) -> None:
    """Limit this process's address space, and turn off core dumps, if the system allows it."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (max_bytes, max_bytes))


def _restore_integers(row: list[Any]) -> list[Any]:
    """A row's cells with whole numbers as integers, or no cells if the row is blank.

    A workbook stores every number as a float, which would turn the id 7 into 7.0.
    """
    if set(row) == {""}:
        return []
    return [int(cell) if type(cell) is float and cell % 1 == 0 else cell for cell in row]


if __name__ == "__main__":
    _run_child()
