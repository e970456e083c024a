import io
import pickle
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.base.problems import InputError
from core.tables.grid import read_grid
from core.tables.options import Ambiguous
from tests.core.tables.files import CELLS, ROWS, ods, read, saved, text, xls, xlsx


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_separators(encoding, separator):
    assert read(text(separator).encode(encoding)).rows == ROWS


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_workbooks_are_known_by_their_content(save):
    reading = read(save(Notes=[["Made by Ann"]], Parts=[["Plant A"], *([None, *row] for row in CELLS)]))
    assert reading.rows == ROWS
    assert "sheet “Parts” of a workbook (not “Notes”)" in reading.notes[0]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Pompe à eau,Réducteur,Filter 5 µm,Tank 3 m³"),
        ("cp1250", "Łożysko,Pompa główna,Sprężarka,Zawór,Przekładnia,Wał napędowy"),
        ("cp1251", "Насос,Подшипник,Двигатель 45 кВт,Редуктор,Клапан,Вентилятор охлаждения,Уплотнение"),
        ("cp1253", "Αντλία,Ρουλεμάν,Κινητήρας,Βαλβίδα,Συμπιεστής"),
        ("cp1256", "پمپ,موتور برق,گيربکس,ياتاقان,شير کنترل,کمپرسور هوا"),
    ],
)
def test_code_pages_are_told_by_their_words_and_named(encoding, names):
    grid = read_grid("\n".join(["name", *names.split(",")]).encode(encoding), most_rows=10)
    assert grid.columns == [names.split(",")]
    assert encoding in grid.notes[0]


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1250", "Čerpadlo"), ("cp1254", "Dişli"), ("cp1251", "Насос"), ("cp932", "ポンプ")]
)
def test_a_code_page_in_doubt_is_asked_for(encoding, name):
    content = f"name,shape,scale\n{name},2,3".encode(encoding)
    with pytest.raises(Ambiguous) as asked:
        read(content)
    copy = pickle.loads(pickle.dumps(asked.value))
    assert (copy.option, str(copy)) == ("encoding", str(asked.value))
    assert name in copy.choices[encoding]
    assert read(content, encoding=encoding).rows[0]["name"] == name


@pytest.mark.parametrize(
    "content",
    [
        "Parts list, 2027\n\n" + text(";"),
        "Site:,Plant A\nExported:,2027-01-31\nName:,Ann\n" + text(),
        ",Weibull,,Money,\n" + text(),
        text().replace("\n", "\n\n,,,,\n  \n"),
        text().replace("\n", ",\r\n"),
        text().replace("\n", "\r"),
        text(", "),
        text('","').replace("\n", '"\n"').join('""'),
        "sep=;\n" + text(";"),
        "```csv\n" + text() + "```\n",
        text("|", [["", *row, ""] for row in (CELLS[0], ["---"] * 5, *CELLS[1:])]),
        text(cells=[*CELLS[:2], CELLS[0], CELLS[2]]),
        text() + "Total,,,1235,\n",
        text() + "Total,,,1235,\n---,---,---,---,---\n(2 rows affected)\nPrinted on 2027-01-31,,,Page 1 of 1,\n",
        "<html><table><tr><td>" + text("<td>").replace("\n", "<tr><td>").replace("ü", "&uuml;") + "</table>",
        text(cells=[row[::-1] for row in CELLS]),
        text().replace("ü", "u\u0308").replace("007", '="007"'),
    ],
)
def test_layouts(content):
    assert read(content).rows == read(content.encode()).rows == ROWS


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    assert read_grid('Title\n\na,b\n"two\nlines",1\n\nx,2', most_rows=9).lines == [4, 6]
    assert read_grid(xlsx(S=[[], ["a", "b"], [], ["x", 1]]), most_rows=9).lines == [4]


def test_one_column_of_decimal_commas_is_not_two_columns():
    assert read_grid("Hours\n1,5\n2,25\n", most_rows=9).columns == [["1,5", "2,25"]]


def test_a_quotation_mark_never_swallows_rows():
    assert read_grid('a\tb\n"Big" pump\t1\n5" pipe\t2', most_rows=9).columns[0] == ['"Big" pump', '5" pipe']
    with pytest.raises(InputError, match="Row 2 opens a quotation mark"):
        read_grid('a,b\n"Big pump,1\nFan,2', most_rows=9)


@pytest.mark.parametrize("row", ["Fan,1,5,80,35,0.1", "Fan,1,5,80,35,"])
def test_a_stray_comma_never_shifts_cells(row):
    with pytest.raises(InputError, match="Row 4: has more cells than there are headers"):
        read(text() + row)


def test_a_short_row_is_pointed_out():
    assert "Check row 4" in read(text() + "Fan,2,80").notes[1]


def test_two_sheets_that_could_be_the_table_are_asked_about():
    book = xlsx(Old=CELLS[:2], New=CELLS)
    with pytest.raises(Ambiguous) as asked:
        read(book)
    assert (asked.value.option, list(asked.value.choices)) == ("sheet", ["Old", "New"])
    assert read(book, sheet="New").rows == ROWS
    with pytest.raises(InputError, match="It has “Old” and “New”"):
        read(book, sheet="Newer")


@pytest.mark.parametrize("cell", ["#DIV/0!", "=B2*2"])
def test_an_error_or_an_uncalculated_formula_is_not_an_empty_cell(cell):
    with pytest.raises(InputError) as refused:
        read(xlsx(S=[CELLS[0], ["Fan", 2, 80, cell]]))
    assert str(refused.value) == f"Row 2, column “cost”: must be a number, not “{cell}”."


def test_errors_in_an_old_workbook_are_pointed_out():
    assert "errors" in read(xls(S=[CELLS[0], ["Fan", 2, 80, "#DIV/0!"]])).notes[0]
    assert "errors" not in read(xls(S=CELLS)).notes[0]


def test_a_cell_merged_down_holds_for_each_row():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(S=CELLS)))
    book["S"].merge_cells("D2:D3")
    assert [row["cost"] for row in read(saved(book)).rows] == [1200, 1200]


def test_merged_cells_of_a_web_page_shift_nothing():
    page = """<![if x]><style>td {}</style><TABLE><TR><TH colspan=3>Parts</TH></TR>
        <tr><th>a</th><th>b<br>c</th><th>d</th></tr>
        <tr><td rowspan="2"><b>Pump</b>&nbsp;1</td><td colspan="2">x</td></tr>
        <tr><td>1</td><td rowspan=2>2</td></tr>
        <tr><td>Fan</td><td>3</td></tr></TABLE>The end"""
    grid = read_grid(page.encode(), most_rows=5)
    assert grid.headers == ["a", "b c", "d"]
    assert grid.columns == [["Pump 1", "Pump 1", "Fan"], ["x", "1", "3"], [None, "2", "2"]]


def zipped(name, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, content)
    return file.getvalue()


def with_a_far_cell():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(S=CELLS)))
    book["S"]["XFD1048576"] = 1
    return saved(book)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b"a" * 20_000_001, "limit is 20 MB"),
        (lambda: zipped("content.xml", bytes(200_000_001)), "200 MB when unpacked"),
        (lambda: text(cells=CELLS[:1] + CELLS[1:2] * 101), "limit is 100"),
        (lambda: xlsx(S=CELLS[:1] + CELLS[1:2] * 101), "limit is 100"),
        (lambda: xlsx(S=CELLS[:1] + CELLS[1:2] * 300), "limit is 100"),
        (lambda: "<table>" + "<tr><td>1" * 300, "limit is 100"),
        (lambda: "a," * 1001, "1,000 columns"),
        (with_a_far_cell, "cells far outside"),
        (lambda: zipped("word/document.xml", "Hello"), "not a spreadsheet"),
        (lambda: xlsx(S=CELLS)[:-100], "damaged"),
        (lambda: b"%PDF-1.7 ...", "not a table"),
        (lambda: b"<html><table>", "web page"),
        (lambda: b" \n,,\n", "every row is empty"),
        (lambda: "name\nKühler Süd\n".encode() + "Lüfter".encode("cp1252"), "UTF-8, but line 3"),
    ],
)
def test_refusals_say_why(make, words):
    with pytest.raises(InputError, match=words):
        read(make())


def test_a_table_at_the_limit_is_read_under_a_title():
    assert len(read("Title\n\n" + text(cells=CELLS[:1] + CELLS[1:2] * 100) + ",,,,\n" * 200).rows) == 100


def table_or_error(content):
    """Any other exception fails the test."""
    try:
        assert all(row.keys() == ROWS[0].keys() for row in read(content).rows)
    except InputError as error:
        message = str(error)
    else:
        return
    assert message


PIECES = [*(piece.encode() for piece in [*CELLS[0], "lambda", *",;\t\"\n\r\0'= ", "1", ".", "%", "(h)", "é"]), b"\xe9"]
PIECES += [b"<tr>", b"<td>", b"<td rowspan=3 colspan=2>", b"</td>", b"<![", b"<!--", b"&#"]


@settings(max_examples=300)
@given(
    st.sampled_from(
        [b"", b"", b"\xff\xfe", b"sep=", b"<table><tr>", b"name,shape,scale\n", b"name;shape;lambda;share (%)\n"]
    ),
    st.binary(max_size=60) | st.lists(st.sampled_from(PIECES), max_size=40).map(b"".join),
)
def test_arbitrary_bytes_give_a_table_or_a_clear_error(start, rest):
    table_or_error(start + rest)


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_damaged_workbooks_give_a_table_or_a_clear_error(save):
    random, whole = np.random.default_rng(0), np.frombuffer(save(S=CELLS), np.uint8)
    for _ in range(12):
        damaged = whole.copy()
        damaged[random.integers(4, len(whole), 12)] = random.integers(0, 256, 12)
        table_or_error(damaged.tobytes())
