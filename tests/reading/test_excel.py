"""xlsx, xls, xlsb and ods. The xls files were written with xlwt, from ROWS."""

import gzip
import io
import re
import struct
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from archives import zip_archive
from edge_weights import weights

pytest.importorskip("python_calamine")
openpyxl = pytest.importorskip("openpyxl")

ROWS = [["from", "to", "weight"], ["Zoë", 7, 1.125], [7, "007", 2]]
EDGES = {("Zoë", "7"): 1.125, ("7", "007"): 2}
FRAME = pd.DataFrame(ROWS[1:], columns=ROWS[0])


def xlsx(far_cell=False, rows=ROWS, chart=False):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if far_cell:
        book.active["XFD1048576"] = 1
    if chart:
        book.create_chartsheet().add_chart(openpyxl.chart.BarChart())
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xls(far_cell=False):
    name = "far_cell.xls.gz" if far_cell else "edges.xls.gz"
    return gzip.decompress((Path(__file__).parent / "files" / name).read_bytes())


def ods(far_cell=False):
    def cell(value, more=""):
        kind = "string" if isinstance(value, str) else f'float" office:value="{value}'
        text = f"<text:p>{value}</text:p>"
        return f'<table:table-cell office:value-type="{kind}"{more}>{text}</table:table-cell>'

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in ROWS)
    # LibreOffice ends a sheet with its blank rows, which take no room.
    last = cell("x", ' table:number-columns-repeated="90"') if far_cell else "<table:table-cell/>"
    rows += f'<table:table-row table:number-rows-repeated="1048000">{last}</table:table-row>'
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet><table:table "
        f'table:name="S">{rows}</table:table></office:spreadsheet></office:body>'
        "</office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zip_archive(
        {"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}
    )


def xlsb(far_cell=False):
    def record(kind, body=b""):
        number = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
        return number + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def row(at, cells):
        records = [record(0, struct.pack("<I13x", at))]
        for column, value in cells:
            kind, body = (6, text(value)) if type(value) is str else (5, struct.pack("<d", value))
            records.append(record(kind, struct.pack("<I4x", column) + body))
        return b"".join(records)

    rows = b"".join(row(at, enumerate(cells)) for at, cells in enumerate(ROWS))
    if far_cell:
        rows += row(1_048_575, [(16_383, 1)])
    sheet = [record(148, struct.pack("<4I", 0, 2, 0, 2)), record(145), rows, record(146)]
    book = [record(156, bytes(8) + text("r") + text("S")), record(144), record(157), record(132)]
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="r" Type="%s/%s" Target="%s"/></Relationships>'
    return zip_archive(
        {
            "_rels/.rels": link % (kind, "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": b"".join(book),
            "xl/_rels/workbook.bin.rels": link % (kind, "worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": b"".join(sheet),
        }
    )


@pytest.mark.parametrize("book", [xlsx, xls, xlsb, ods])
def test_every_kind_gives_its_numbers_exactly_whatever_the_decimal_mark(read, book):
    assert weights(read(book(), decimal=",")) == EDGES


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limit on memory")
@pytest.mark.parametrize("book", [xlsx, xls, xlsb, ods])
def test_a_far_cell_is_refused_with_the_limit(read, book):
    with pytest.raises(ValueError, match=r"edges\.csv: .*(limit of 7\d\d MiB|Cell limit)"):
        read(book(far_cell=True))


@pytest.mark.parametrize("book", [xls, xlsb])
def test_a_workbook_that_is_cut_short_is_refused(read, book):
    with pytest.raises(ValueError, match=r"edges\.csv: "):
        read(book()[:600])


def test_text_beside_stored_floats_has_its_own_decimal_mark(read):
    G = read(xlsx(rows=[*ROWS, ["a", "b", "2,5"], ["b", "c", "1.250"]]))
    assert weights(G) == EDGES | {("a", "b"): 2.5, ("b", "c"): 1250}


def test_a_chart_sheet_and_cells_without_references_do_no_harm(read):
    with zipfile.ZipFile(io.BytesIO(xlsx(chart=True))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    bare = {name: re.sub(rb' r="\w+"', b"", part) for name, part in parts.items()}
    assert weights(read(zip_archive(bare))) == EDGES


def workbook(**sheets):
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine="openpyxl") as book:
        for name, frame in sheets.items():
            frame.to_excel(book, sheet_name=name, startrow=2, startcol=1)
    return file.getvalue()


def test_a_workbook_gives_its_sheet_of_edges_and_its_sheet_of_errors(read):
    book = workbook(people=pd.DataFrame({"node": [7], "error": [0.5]}), ties=FRAME)
    with pytest.warns(UserWarning, match="of its 2 sheets"):
        G = read(book, errors=book)
    assert (weights(G), G.nodes["7"]) == (EDGES, {"error": 0.5})


def test_a_workbook_is_refused_with_the_row_or_its_sheets(read):
    with pytest.raises(ValueError, match="line 5: the weight 'x'"):
        read(workbook(ties=FRAME.assign(weight=[1, "x"])))
    with pytest.raises(ValueError, match=r"several sheets \('may', 'june'\)"):
        read(workbook(may=FRAME, june=FRAME))


def test_a_missing_library_names_the_extra(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ValueError, match=r"nx-flowstability\[files\]"):
        read(xls())
