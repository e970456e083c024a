"""Any file or pasted text as headers and columns of cells, not yet given a meaning."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import zip_longest

from ..base.problems import InputError, Problem, refuse
from ..base.uploads import check_size
from ..base.words import count, listing
from .decoding import decode
from .delimited import MOST_COLUMNS, SEPARATORS, Line, TooLongError, split_text
from .escaping import FOOTER, TOTAL, unguard
from .headers import ROWS_SEARCHED, find_header, is_units_row, is_value, normalise
from .options import DETECT, ReadOptions
from .webpage import is_web_table, split_web_table
from .workbook import is_workbook, split_workbook

Cell = str | float | bool | date | datetime | time | timedelta | None
"""Trimmed text, or None if empty. Only workbooks hold the other types."""

_MOST_CELLS = 20_000_000


@dataclass(frozen=True)
class Grid:
    headers: list[str]
    columns: list[list[Cell]]
    lines: list[int]
    """Each row's number, as the user's spreadsheet shows it."""
    notes: tuple[str, ...] = ()
    separator: str | None = None
    """None for a workbook, and empty for a web page or for text with one column."""

    def place(self, row: int, column: int) -> str:
        return f"Row {self.lines[row]:,}, column “{self.headers[column][:60]}”"


def read_grid(
    content: bytes | str,
    options: ReadOptions = DETECT,
    *,
    most_rows: int,
    known: Iterable[str] = (),
    own_sheet: str = "",
) -> Grid:
    """Read CSV, TSV, pasted text or a workbook. `known` headers help to find the header row under a title.

    A workbook that has a sheet named `own_sheet` is one of our own downloads, and that sheet is read unasked.
    """
    check_size(content)
    words = {normalise(word) for word in known} - {""}
    most_lines = most_rows + 2 * ROWS_SEARCHED
    too_long = InputError(f"The table has too many rows: the limit is {most_rows:,}.")
    try:
        lines, separator, source = _split(content, options, words, most_rows, most_lines, own_sheet)
    except TooLongError:
        raise too_long from None
    if not lines:
        raise InputError("There is no table here: every row is empty.")
    if len(lines) >= most_lines:
        raise too_long
    at = find_header([cells for _, cells in lines[:ROWS_SEARCHED]], words)[0]
    header = lines[at][1]
    body, skipped = _without_extras(header, lines[at + 1 :])
    if len(body) > 1 and is_units_row(body[0][1], body[1][1]):
        header = _with_units(header, body[0][1])
        skipped.append(f"Row {body.pop(0)[0]:,} was read as the columns' units.")
    if len(body) > most_rows:
        raise too_long
    _check_widths(header, body, separator)
    notes = [f"Read {count(len(body), 'row')} from {source}."]
    if at:
        notes.append(f"The headers are in row {lines[at][0]:,}. What stands above them was skipped.")
    if short := [number for number, cells in body if len(cells) < len(header) and any(header[len(cells) :])]:
        notes.append(f"Check row {listing(short)}: with fewer cells than headers, the last columns were read as empty.")
    headers, columns = _columns(header, body)
    return Grid(headers, columns, [number for number, _ in body], (*notes, *skipped), separator)


def cell_text(cell: Cell) -> str:
    """A cell as its spreadsheet shows it: part 1001 is not "1001.0"."""
    if isinstance(cell, str):
        return unguard(cell)
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else str(cell)


def _split(
    content: bytes | str, options: ReadOptions, known: set[str], most_rows: int, most_lines: int, own_sheet: str
) -> tuple[list[Line], str | None, str]:
    if isinstance(content, str):
        text, source = content, "pasted text"
    elif is_workbook(content):
        lines, source = split_workbook(content, options.sheet, known, most_lines, own_sheet)
        return lines, None, source
    else:
        text, encoding = decode(content, options.encoding)
        source = f"text in {encoding}"
    if is_web_table(text):
        return split_web_table(text, most_lines), "", f"a web page's table, as {source}"
    lines, separator = split_text(text, known, most_rows)
    return lines, separator, source + (f", separated by {SEPARATORS.get(separator, separator)}" if separator else "")


def _without_extras(header: list[Cell], body: list[Line]) -> tuple[list[Line], list[str]]:
    """Printed reports underline their headers, repeat them on each page, and end in totals and a footer."""
    notes = []
    if body and all(cell is None or re.fullmatch(r"[-=]+", str(cell)) for cell in body[0][1]):
        notes.append(f"Row {body[0][0]:,} holds only dashes, and was skipped.")
        body = body[1:]
    while len(body) > 1 and _is_footer(body[-1][1], len(header)):
        notes.append(f"Row {body.pop()[0]:,} is a footer, and was skipped.")
    if len(header) > 1 and (repeats := [number for number, cells in body if cells == header]):
        body = [line for line in body if line[1] != header]
        notes.append(f"The headers are repeated in row {listing(repeats)}, which was skipped.")
    if len(body) > 1 and TOTAL.fullmatch(next((str(cell) for cell in body[-1][1] if cell and not is_value(cell)), "")):
        notes.append(f"Row {body[-1][0]:,} holds totals, and was skipped.")
        body = body[:-1]
    return body, notes


def _is_footer(row: list[Cell], width: int) -> bool:
    texts = [str(cell) for cell in row if cell is not None]
    if all(re.fullmatch(r"[-=+]{3,}", text) for text in texts):
        return True
    return 2 * len(texts) <= width and any(map(FOOTER.fullmatch, texts))


def _with_units(header: list[Cell], row: list[Cell]) -> list[Cell]:
    units = {at: cell_text(cell).strip("()[]-") for at, cell in enumerate(row) if at}
    return [f"{name} ({units[at]})" if name and units.get(at) else name for at, name in enumerate(header)]


def _check_widths(header: list[Cell], body: list[Line], separator: str | None) -> None:
    if len(header) > MOST_COLUMNS or len(header) * len(body) > _MOST_CELLS:
        raise InputError(f"The table is too large: the limits are {MOST_COLUMNS:,} columns and {_MOST_CELLS:,} cells.")
    # Reading on would put the cells after the stray separator under the wrong headers.
    message = f"has more cells than there are headers. Put quotation marks around any value that holds “{separator}”."
    ragged = separator == "," and len({len(cells) for _, cells in body if len(cells) >= len(header)}) > 1
    full = ragged and 2 * sum(len(cells) == len(header) for _, cells in body) >= len(body)
    refuse(
        Problem(message, place=f"Row {number:,}")
        for number, cells in body
        if len(cells) > len(header) and (full or any(cells[len(header) :]))
    )


def _columns(header: list[Cell], body: list[Line]) -> tuple[list[str], list[list[Cell]]]:
    """Without the columns that are wholly empty. One that lacks only its header is named by its letter."""
    headers, columns = [], []
    for index, (name, *cells) in enumerate(zip_longest(header, *(cells[: len(header)] for _, cells in body))):
        if name is not None or cells.count(None) < len(cells):
            headers.append(cell_text(name) or f"Column {_letters(index)}")
            columns.append(cells)
    return headers, columns


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
