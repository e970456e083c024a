"""A small table, and the workbooks that spreadsheets would save it in."""

import datetime
import io

import openpyxl
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from core.base.fields import FRACTION, MONEY, TIME, Entry
from core.tables.options import ReadOptions
from core.tables.reading import read_table

COLUMNS = (
    Entry("name", "Component", "text", required=True, aliases=("equipment",)),
    Entry("shape", "Wear-out shape", required=True),
    Entry("scale", "Characteristic life", unit=TIME, required=True),
    Entry("cost", "Downtime cost", unit=f"{MONEY} per {TIME}", default=0.0),
    Entry("share", "Share", unit=FRACTION, nullable=True),
)
CELLS = [
    ["name", "shape", "scale", "cost", "share"],
    ["Kühler", 1.5, 1234.5, 1200, 0.4],
    ["007", 2, 80, 35, None],
]
ROWS = [dict(zip(CELLS[0], row, strict=True)) for row in CELLS[1:]]


def read(content, columns=COLUMNS, time_unit="day", most_rows=100, **options):
    return read_table(content, columns, ReadOptions(**options), most_rows=most_rows, time_unit=time_unit)


def text(separator=",", cells=CELLS):
    return "".join(separator.join("" if cell is None else str(cell) for cell in row) + "\n" for row in cells)


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def xls(**sheets):
    book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if cell == "#DIV/0!":
                    sheet.row(row).set_cell_error(column, cell)
                else:
                    sheet.write(row, column, cell, *([as_date] if isinstance(cell, datetime.date) else []))
    return saved(book)


def ods(**sheets):
    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        table = Table(name=name)
        book.spreadsheet.addElement(table)
        for cells in rows:
            table.addElement(row := TableRow())
            for cell in cells:
                row.addElement(_ods_cell(cell))
    return saved(book)


def _ods_cell(cell):
    if isinstance(cell, datetime.date):
        return TableCell(valuetype="date", datevalue=cell.isoformat())
    if not isinstance(cell, str):
        return TableCell() if cell is None else TableCell(valuetype="float", value=cell)
    element = TableCell(valuetype="string")
    element.addElement(P(text=cell))
    return element
