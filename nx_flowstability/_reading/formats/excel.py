"""Excel and OpenDocument workbooks, through python-calamine.

calamine makes room for a sheet's whole rectangle and for each repeat of a text, and aborts if it
cannot. One stray cell can make that vast, so this file runs as a process with limited memory.
"""

import io
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec

from ..limits import DEFLATE_EXPANSION, WORKBOOK_BYTES, check_unpacked
from ..problems import BadFile, parsing
from ..tables.sheets import Sheets, as_text


def read(raw: bytes, _options: object) -> Sheets:
    if not find_spec("python_calamine"):
        raise BadFile("reading a workbook needs python-calamine; install nx-flowstability[files]")
    paths = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)), "RUST_BACKTRACE": "0"}
    most = WORKBOOK_BYTES + DEFLATE_EXPANSION * len(raw)
    command = [sys.executable, "-P", "-m", __name__, str(most)]
    done = subprocess.run(command, input=raw, capture_output=True, env=os.environ | paths)
    if done.returncode:
        said = ascii(done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:100])
        raise BadFile(
            f"reading it passes the limit of {most >> 20:,} MiB of memory, or fails "
            f"({said}); delete any stray cell far from the table, or save the sheet as CSV"
        )
    if isinstance(texts := pickle.loads(done.stdout), BadFile):
        raise texts
    return Sheets(texts, titled=False)


def _texts(raw: bytes, most: int) -> dict[str, bytes]:
    """Each sheet that has cells, with a line for each row."""
    from python_calamine import CalamineWorkbook

    with suppress(ImportError, ValueError, OSError):  # not every system has such a limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most, most))
    book, texts = CalamineWorkbook.from_filelike(io.BytesIO(raw)), {}
    for name in book.sheet_names:
        if (sheet := book.get_sheet_by_name(name)).start is not None:
            # A workbook holds every number as a float, ids too.
            rows = (row if set(row) != {""} else () for row in sheet.to_python())
            cells = ([int(x) if type(x) is float and x % 1 == 0 else x for x in r] for r in rows)
            texts[name] = b"\n" * sheet.start[0] + as_text(cells)
            check_unpacked(sum(map(len, texts.values())), len(raw), DEFLATE_EXPANSION)
    return texts


if __name__ == "__main__":
    try:
        with parsing("excel"):
            pickle.dump(_texts(sys.stdin.buffer.read(), int(sys.argv[1])), sys.stdout.buffer)
    except BadFile as fault:
        pickle.dump(fault, sys.stdout.buffer)
