"""Workbooks are written by XlsxWriter, and read here by openpyxl and by our own reader."""

import datetime
import io
import math

import numpy as np
import openpyxl
import pandas as pd

from core.base.fields import MONEY, Entry
from core.tables.options import ReadOptions
from core.tables.reading import read_table
from core.tables.xlsx import Block, Heading, Sheet, input_sheet, workbook_bytes

TEXTS = ["=1+1", "+49 30", "-5", "@SUM(A1)", "{=A1}", "007", "7-9", "http://example.test", "<r>a & b</r>", "پمپ آب"]


def opened(*sheets):
    return openpyxl.load_workbook(io.BytesIO(workbook_bytes(sheets)))


def test_text_stays_text_in_cells_headers_headings_and_paragraphs():
    sheet = opened(Sheet("Texts", [Block(pd.DataFrame([TEXTS], columns=TEXTS)), *map(Heading, TEXTS), *TEXTS])).active
    cells = [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert [cell.value for cell in cells] == 4 * TEXTS
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_numbers_are_whole_in_the_cell_and_shown_short():
    shown = {712_524.37: "#,##0", 8.01234: "#,##0.00", 0.00221: "#,##0.00000", 0.99997: "#,##0.0000000", 12: "#,##0"}
    shown[0.9999999999992] = "#,##0"
    sheet = opened(Sheet("Numbers", [Block(pd.DataFrame({"Value": list(shown)}))])).active
    assert {cell.value: cell.number_format for cell in sheet["A"][1:]} == shown
    assert (sheet.auto_filter.ref, sheet.freeze_panes) == ("A1:A7", "B2")


def test_dates_flags_and_what_a_spreadsheet_cannot_hold():
    day, old = datetime.date(2027, 3, 31), datetime.date(1850, 1, 1)
    cells = [day, pd.Timestamp(day), old, np.True_, np.int64(3), math.inf, math.nan, pd.NA, pd.NaT, None, "end"]
    sheet = opened(Sheet("Cells", [Block(pd.DataFrame({"Value": pd.Series(cells, dtype=object)}))])).active
    midnight = datetime.datetime(2027, 3, 31)
    assert [cell.value for cell in sheet["A"][1:]] == [
        *(midnight, midnight, "1850-01-01", True, 3, "unlimited", None, None, None, None, "end")
    ]


def test_any_title_names_a_sheet():
    titles = ["Costs", "costs", "a/b: [c]?", "'", "x" * 40, "x" * 41]
    names = opened(*(Sheet(title, ["Text"]) for title in titles)).sheetnames
    assert names == ["Costs", "costs 2", "a b   c", "Sheet", "x" * 31, "x" * 27 + " 2"]


def test_an_input_sheet_gives_back_what_the_reader_would_tidy_or_skip():
    columns = (
        Entry("name", "Name", "text"),
        Entry("price", "Price", unit=MONEY),
        Entry("since", "Since", "date"),
        Entry("spare", "Spare", "flag"),
    )
    names = [*TEXTS, "'=1", '="007"', "a\xa0b", "e\u0301", "_x0041_", "two\nlines", "Total"]
    rows = [{"name": name, "price": 1.234, "since": "2027-01-02", "spare": False} for name in names]
    content = workbook_bytes([input_sheet("Parts", columns, rows, "day", "€")])
    assert read_table(content, columns, ReadOptions(), most_rows=100).rows == rows
    assert [cell.value for cell in openpyxl.load_workbook(io.BytesIO(content)).active[2]] == [
        *("=1+1", 1.234, datetime.datetime(2027, 1, 2), False)
    ]
