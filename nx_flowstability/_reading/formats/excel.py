"""Excel and OpenDocument workbooks, through python-calamine."""

import io
import re
import zipfile
from typing import Any

from ..limits import SHEET_CELLS
from ..options import Options
from ..problems import BadFile, library
from ..tables.sheets import Sheets, as_text

_COLUMN, _ROW = re.compile(rb' r="([A-Z]{1,3})\d'), re.compile(rb' r="[A-Z]{1,3}(\d+)"')


def read(raw: bytes, options: Options) -> Sheets:
    calamine = library("python_calamine", "an Excel workbook")
    if raw.startswith(b"PK"):
        _check_areas(raw)
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(raw))
    texts = {}
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        if sheet.start is not None:
            rows = ([_cell(value) for value in row] for row in sheet.to_python())
            texts[name] = b"\n" * sheet.start[0] + as_text(rows)  # a line for each row
    return Sheets(texts, titled=False)


def _cell(value: Any) -> Any:
    """A workbook holds every number as a float, ids too."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _check_areas(raw: bytes) -> None:
    """calamine makes room for the whole rectangle, which one stray cell can make vast."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        for item in archive.infolist():
            content = archive.open(item).read(item.file_size + 1)
            if "worksheets/" not in item.filename:
                continue
            content = re.sub(rb"<c [^>]*/>", b"", content)  # formatted, but empty
            last = max(set(_COLUMN.findall(content)), key=lambda c: (len(c), c), default=b"")
            width = sum((letter - ord("@")) * 26**at for at, letter in enumerate(last[::-1]))
            height = max((int(row[1]) for row in _ROW.finditer(content)), default=0)
            if width * height > SHEET_CELLS:
                raise BadFile(
                    f"a sheet reaches to {last.decode()}{height}, past the limit of "
                    f"{SHEET_CELLS:,} cells"
                )
