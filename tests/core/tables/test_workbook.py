"""What a workbook shows and calamine leaves empty: merged cells, and formulas that were never calculated."""

import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from openpyxl.worksheet.formula import ArrayFormula

from core.base.problems import InputError
from core.base.validation import change
from core.modelling.draft import Draft
from core.spares import MODEL
from core.tables.grid import read_grid
from core.tables.options import DETECT
from tests.core.tables.files import CELLS, ROWS, ods, read, saved, xls, xlsx
from tests.support import ROOT, case

FANS = [CELLS[0], ["Fan", 2, 80, 111, 0.5], ["Pump", 2, 80, 222, 0.25]]


def edited(book, *changes):
    """The workbook with its sheets' XML changed, by pairs of a pattern and its replacement."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            for pattern, replacement in changes if name.endswith(("sheet1.xml", "content.xml")) else ():
                text, made = re.subn(pattern, replacement, text)
                assert made, pattern
            new.writestr(name, text)
    return file.getvalue()


def ods_cell(value):
    return f'<table:table-cell office:value-type="float" office:value="{value}"/>'


def merged(kind, height, width):
    """Fan's cost, over so many rows and columns, under a title that is merged too."""
    title = ["Fans", None]
    rows = [title, FANS[0], [*FANS[1][:4], *FANS[1][3 + width :]], FANS[2][: 5 if height == 1 else 3]]
    if kind == "xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("S", cell_overwrite_ok=True)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell)
        sheet.merge(0, 0, 0, 4)
        sheet.merge(2, 1 + height, 3, 2 + width)
        return saved(book)
    if kind == "xlsx":
        book = openpyxl.load_workbook(io.BytesIO(xlsx(S=rows)))
        book["S"].merge_cells("A1:E1")
        book["S"].merge_cells(None, 3, 4, 2 + height, 3 + width)
        return saved(book)
    spans = f'table:number-rows-spanned="{height}" table:number-columns-spanned="{width}"'
    return edited(
        ods(Notes=[["Made up"]], S=rows),
        ('office:value="111"', rf"\g<0> {spans}"),
        ("(?=><text:p>Fans)", ' table:number-columns-spanned="5"'),
        # As LibreOffice writes equal rows and cells: once, with a count.
        (
            '<table:table table:name="S">',
            r'\g<0><table:table-row table:number-rows-repeated="3"><table:table-cell/></table:table-row>',
        ),
        (ods_cell(2) + ods_cell(80), ods_cell(2).replace("/>", ' table:number-columns-repeated="2"/>')),
    )


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
@pytest.mark.parametrize(
    ("height", "width", "costs", "shares"),
    [(2, 1, [111, 111], [0.5, None]), (2, 2, [111, 111], [111, 111]), (1, 2, [111, 222], [111, 0.25])],
)
def test_a_merged_number_holds_wherever_it_is_shown(kind, height, width, costs, shares):
    grid = read_grid(merged(kind, height, width), most_rows=9, known=CELLS[0])
    assert grid.headers == CELLS[0]
    assert grid.columns[3:] == [costs, shares]


def test_a_column_that_is_two_wide_throughout_is_one_column():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(S=[["name", "cost"], ["Fan", 5], ["Pump"]])))
    book["S"].merge_cells("B1:C1")
    book["S"].merge_cells("B2:C3")
    assert read_grid(saved(book), most_rows=9).columns == [["Fan", "Pump"], [5, 5]]


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_merged_holding_cost_is_paid_by_every_part(kind):
    draft = Draft.of(MODEL, change(case("spares-single-machine"), plan=None))
    content = (ROOT / "tests" / "core" / "tables" / f"merged-cells.{kind}").read_bytes()
    draft.tables["parts"] = draft.read(MODEL.tables[0], content, DETECT).rows
    assert MODEL.solve(draft.scenario()[0]).figures["cost"] == pytest.approx(687, abs=0.5)


def with_xlsx_cells(first, second, *changes):
    cells = [(f'<c r="{at}".*?</c>', f'<c r="{at}"{cell}</c>') for at, cell in (("D2", first), ("D3", second))]
    return edited(xlsx(S=FANS), *cells, *changes)


def with_an_array():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(S=[CELLS[0][:4], FANS[1][:3], FANS[2][:3]])))
    book["S"]["D2"] = ArrayFormula("D2:D3", "=B2:B3*2")
    return saved(book)


def by_xlsxwriter(*results):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(FANS):
            sheet.write_row(row, 0, cells)
        for row, result in enumerate(results, 1):
            sheet.write_formula(row, 3, "=B2*2", None, result)
    return file.getvalue()


def with_ods_cells(first, second):
    return edited(ods(S=FANS), (ods_cell(111), first), (ods_cell(222), second))


SHARED = '><f t="shared" ref="D2:D3" si="0">B2*2</f>'
ODS_FORMULA = '<table:table-cell table:formula="of:=[.B2]*2"'
UNCALCULATED = {
    "shared": lambda: with_xlsx_cells(SHARED, '><f t="shared" si="0"/><v/>'),
    "other attributes": lambda: with_xlsx_cells(' t="n" s="0" cm="1">\n<f ca="1">B2*2</f>\n', ' t="str"><f>B3</f>'),
    "prefixed": lambda: with_xlsx_cells(
        SHARED, '><f t="shared" si="0"/>', (r"<(/?)(?=\w)", r"<\1x:"), ("xmlns=", "xmlns:x=")
    ),
    "array": with_an_array,
    "zero for a result": lambda: by_xlsxwriter(0, 0),
    "xls": lambda: xls(S=[FANS[0], *([*row[:3], xlwt.Formula("B2*2")] for row in FANS[1:])]),
    "ods": lambda: with_ods_cells(f"{ODS_FORMULA}/>", f'{ODS_FORMULA} office:value-type="float"/>'),
    "ods array": lambda: with_ods_cells(
        f'{ODS_FORMULA} table:number-matrix-rows-spanned="2" table:number-matrix-columns-spanned="1"/>',
        "<table:table-cell/>",
    ),
}


@pytest.mark.parametrize("kind", UNCALCULATED)
def test_a_formula_that_was_never_calculated_is_a_faulty_cell(kind):
    with pytest.raises(InputError) as refused:
        read(UNCALCULATED[kind]())
    assert [fault.place for fault in refused.value.problems] == ["Row 2, column “cost”", "Row 3, column “cost”"]
    assert all("not “=" in fault.message for fault in refused.value.problems)


@pytest.mark.parametrize(
    "make",
    [
        lambda: with_xlsx_cells(f"{SHARED}<v>4</v>", ' t="str"><f t="shared" si="0"/><v></v>'),
        lambda: by_xlsxwriter(4, 0),
        lambda: with_ods_cells(
            f'{ODS_FORMULA} office:value-type="float" office:value="4"/>', f"{ODS_FORMULA}><text:p/></table:table-cell>"
        ),
    ],
)
def test_a_calculated_formula_gives_its_result_even_if_that_is_empty_or_zero(make):
    assert [row["cost"] for row in read(make()).rows] == [4, 0]


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_the_limit_on_rows_is_for_the_sheet_that_is_read(save):
    book = save(Log=[["order", "hours"], *[["x", 1]] * 300], Parts=CELLS)
    assert read(book).rows == ROWS
    for too_long in (lambda: read(book, sheet="Log"), lambda: read(save(A=CELLS * 99, B=CELLS * 99), sheet="B")):
        with pytest.raises(InputError, match="limit is 100"):
            too_long()


def test_a_downloaded_workbooks_own_sheet_is_read_unasked():
    grid = read_grid(xlsx(Plan=FANS, Inputs=CELLS), most_rows=9, known=CELLS[0], own_sheet="Inputs")
    assert grid.columns[0] == ["Kühler", "007"]
