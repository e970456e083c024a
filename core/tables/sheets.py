"""A script: a workbook on stdin, its sheets pickled on stdout. `workbook.py` says why it runs apart.

calamine gives an error, a formula that was never calculated and the rest of a merged cell as empty cells, which would
pass for defaults. So each format is looked at first, and those cells get what the user would see in them.
"""

import io
import pickle
import re
import struct
import sys
import zipfile
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple
from xml.parsers import expat

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MOST_MEMORY = 1_500_000_000
LOCKED = 3
SHEET_PARTS = r"xl/worksheets/[^/]+\.xml|content\.xml"
UNCALCULATED = "=… (a formula never calculated)"

_HEADER_ROWS = 100

Rows = list[list[Any]]


class Block(NamedTuple):
    """Cells from the top left one, counted from 0."""

    row: int
    column: int
    height: int
    width: int


@dataclass
class Unseen:
    """What calamine does not tell of a sheet."""

    merged: list[Block] = field(default_factory=list)
    formulas: list[tuple[Block, str]] = field(default_factory=list)
    """Those that were never calculated."""


# xlsx: the cell is rewritten as text. An array formula's text ends in a mark and the size of the block that it fills.

_FILLS = "\ue000"
_XLSX_FORMULA = re.compile(
    rb"<(?P<x>(?:\w+:)?)c\b(?P<cell>[^>/]*)>\s*<(?P=x)f\b(?P<kind>[^>]*?)(?:/>|>(?P<text>[^<]*)</(?P=x)f>)\s*"
    rb"(?:<(?P=x)v\b[^>]*/>|<(?P=x)v\b[^>]*>(?P<value>[^<]*)</(?P=x)v>)?\s*</(?P=x)c>"
)
_HAS_FORMULA = re.compile(rb"[<:]f[ >/]")
_XLSX_TYPE = re.compile(rb"""\st=["'](\w+)["']""")


def _mend_xlsx(parts: dict[str, bytes]) -> None:
    names = [name for name in parts if re.fullmatch(SHEET_PARTS, name)]
    with_formulas = [name for name in names if _HAS_FORMULA.search(parts[name])]
    # Programs that cannot calculate write 0 for every result, and ask the spreadsheet to calculate on opening.
    placeholders = bool(re.search(rb"fullCalcOnLoad=.(1|true)", parts.get("xl/workbook.xml", b""))) and not any(
        cell["value"] not in (None, b"", b"0") for name in with_formulas for cell in _XLSX_FORMULA.finditer(parts[name])
    )

    def as_text(cell: re.Match[bytes]) -> bytes:
        is_text = _XLSX_TYPE.findall(cell["cell"]) == [b"str"] and re.search(rb"[<:]v\b", cell[0])
        if not placeholders and (cell["value"] or is_text):
            return cell[0]
        text = b"=" + cell["text"] if cell["text"] else UNCALCULATED.encode()
        if b"shared" not in cell["kind"] and (ends := re.search(rb"([A-Z]+)(\d+):([A-Z]+)(\d+)", cell["kind"])):
            text += f"{_FILLS}{int(ends[4]) - int(ends[2]) + 1} {_column(ends[3]) - _column(ends[1]) + 1}".encode()
        x = cell["x"]
        return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (x, _XLSX_TYPE.sub(b"", cell["cell"]), x, text, x, x)

    for name in with_formulas:
        parts[name] = _XLSX_FORMULA.sub(as_text, parts[name])
    for name in names:
        parts[name] = parts[name].replace(b' t="e"', b' t="str"')


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


# xls: the result in the FORMULA record is replaced by a number that no table holds.

_XLS_MARK = -1.234567e-300
_XLS_FORMULA = re.compile(rb"(?=\x06\x00(?P<size>..).{6}(?P<result>.{8}).{6}(?P<length>..))", re.DOTALL)
_XLS_PLACEHOLDERS = (b"\x03\0\0\0\0\0\xff\xff", bytes(8))
"""Empty text, and 0."""


def _mended_xls(content: bytes) -> bytes:
    """A spreadsheet program signs its files with a summary, and calculates. Other programs do neither."""
    if "SummaryInformation".encode("utf-16-le") in content:
        return content
    formulas = [
        record
        for record in _XLS_FORMULA.finditer(content)
        if 22 < int.from_bytes(record["size"], "little") == 22 + int.from_bytes(record["length"], "little")
    ]
    mended = bytearray(content)
    if all(record["result"] in _XLS_PLACEHOLDERS for record in formulas):
        for record in formulas:
            struct.pack_into("<d", mended, record.start("result"), _XLS_MARK)
    return bytes(mended)


# ods: the sheets are walked, as far as the last cell that is merged or has a formula.


class _OdsWalk:
    def __init__(self, content: bytes) -> None:
        self.sheets: dict[str, Unseen] = defaultdict(Unseen)
        self._sheet = Unseen()
        self._row = self._rows = self._column = 0
        self._open_formula = False
        last = max(content.rfind(b"-spanned="), content.rfind(b":formula="))
        if last >= 0:
            parser = expat.ParserCreate()
            parser.StartElementHandler = self._start
            end = content.find(b"table-row>", last)
            parser.Parse(content[:end] if end >= 0 else content, False)

    def _start(self, tag: str, cell: dict[str, str]) -> None:
        if tag == "text:p" and self._open_formula:
            # It was calculated, and gave empty text.
            self._sheet.formulas.pop()
        self._open_formula = False
        if tag == "table:table":
            self._sheet, self._row, self._rows = self.sheets[cell.get("table:name", "")], 0, 0
        elif tag == "table:table-row":
            self._row, self._column = self._row + self._rows, 0
            self._rows = int(cell.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(cell, repeated := int(cell.get("table:number-columns-repeated", 1)))
            self._column += repeated

    def _cell(self, cell: dict[str, str], repeated: int) -> None:
        def size(kind: str, height: int, width: int) -> Block:
            spans = (cell.get(f"table:number-{kind}{way}-spanned") for way in ("rows", "columns"))
            return Block(self._row, self._column, *(int(a or b) for a, b in zip(spans, (height, width), strict=True)))

        if "table:number-rows-spanned" in cell or "table:number-columns-spanned" in cell:
            self._sheet.merged.append(size("", 1, 1))
        if "table:formula" in cell and not any(name.endswith((":value", "-value")) for name in cell):
            text = "=" + cell["table:formula"].partition("=")[2]
            self._sheet.formulas.append((size("matrix-", self._rows, repeated), text))
            self._open_formula = True


def opened(content: bytes) -> tuple[CalamineWorkbook, dict[str, Unseen]]:
    if not content.startswith(b"PK"):
        return CalamineWorkbook.from_filelike(io.BytesIO(_mended_xls(content))), {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    unseen: dict[str, Unseen] = {}
    if "content.xml" not in parts:
        _mend_xlsx(parts)
    elif parts["content.xml"].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<"):  # Else it is encrypted.
        error = b' calcext:value-type="error"'
        parts["content.xml"] = parts["content.xml"].replace(b' office:string-value=""' + error, error)
        unseen = _OdsWalk(parts["content.xml"]).sheets
    mended = io.BytesIO()
    with zipfile.ZipFile(mended, "w") as archive:
        for name in list(parts):
            archive.writestr(name, parts.pop(name))
    mended.seek(0)
    return CalamineWorkbook.from_filelike(mended), unseen


def filled_rows(sheet: CalamineSheet, unseen: Unseen, most: int) -> list[tuple[int, list[Any]]]:
    rows: Rows = sheet.to_python(skip_empty_area=False)
    for block, text in [*unseen.formulas, *_marked_formulas(rows)]:
        rows += [[] for _ in range(block.row + 1 - len(rows))]
        _fill(rows, block, range(block.column, block.column + block.width), text)
    merged = [Block(*a, b[0] - a[0] + 1, b[1] - a[1] + 1) for a, b in sheet.merged_cell_ranges or ()]
    for block in [*merged, *unseen.merged]:
        _spread(rows, block)
    return list(islice(((number, row) for number, row in enumerate(rows, 1) if row.count("") < len(row)), most))


def _marked_formulas(rows: Rows) -> list[tuple[Block, str]]:
    found = []
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell == _XLS_MARK:
                found.append((Block(row, column, 1, 1), UNCALCULATED))
            elif type(cell) is str and _FILLS in cell and (size := re.fullmatch(rf"(=.*){_FILLS}(\d+) (\d+)", cell)):
                found.append((Block(row, column, int(size[2]), int(size[3])), size[1]))
    return found


def _spread(rows: Rows, block: Block) -> None:
    """A merged cell shows its value beside each of its rows. A number also stands under each header that it spans."""
    top, left = block.row, block.column
    if top >= len(rows) or left >= len(rows[top]) or (value := rows[top][left]) == "":
        return
    others = () if isinstance(value, str) else range(left + 1, min(left + block.width, len(rows[top])))
    above = rows[: min(top, _HEADER_ROWS)]
    headed = [column for column in others if any(row[column : column + 1] not in ([], [""]) for row in above)]
    _fill(rows, block, [left, *headed], value)


def _fill(rows: Rows, block: Block, columns: Iterable[int], value: Any) -> None:
    for column in columns:
        for row in rows[block.row : block.row + block.height]:
            row.extend([""] * (column + 1 - len(row)))
            row[column] = value


def main(most_lines: int) -> None:
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # A lower limit is already in force.
            resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        book, unseen = opened(sys.stdin.buffer.read())
    except PasswordError:
        sys.exit(LOCKED)
    sheets = {
        sheet.name: filled_rows(book.get_sheet_by_name(sheet.name), unseen.get(sheet.name, Unseen()), most_lines)
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    }
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main(int(sys.argv[1]))
