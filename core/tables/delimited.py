"""From CSV, TSV or pasted text to rows of cells."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import Any

from ..base.problems import InputError
from .headers import ROWS_SEARCHED, find_header, is_value

Line = tuple[int, list[Any]]
"""A filled row: its number as a spreadsheet shows it, and its cells. An empty cell is None."""

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", "؛": "semicolons"}
MOST_COLUMNS = 1_000
_MOST_LINES = 1_100_000
"""A little more than a worksheet holds, empty rows included."""
_SPACES = "\t\n\v\f\r \x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
"""What scenarios trim from names. `str.strip` alone trims more."""


class TooLongError(Exception):
    """The table has more rows than were asked for."""


def split_text(text: str, known: Collection[str], most_rows: int) -> tuple[list[Line], str]:
    """The filled rows, and the separator: empty if there is only one column."""
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if text.lstrip().startswith("```"):
        text = re.sub(r"(?m)^```\w*(?=\r?$)", "", text)
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|[{\[]\s*[{\"])", text[:200], re.IGNORECASE):
        raise InputError("This is a web page, XML or JSON, not a table. Save it from a spreadsheet as CSV or xlsx.")
    if stated := re.match(r'"?sep=([^\r\n"])"?[,;\t]*(\r\n|\r|\n)', text, re.IGNORECASE):
        text, separator = text[stated.end() :], stated[1]
    else:
        separator = max(("", *SEPARATORS), key=lambda separator: _merit(text[:100_000], separator, known))
    most_lines = most_rows + 2 * ROWS_SEARCHED
    try:
        if text.count("\n") > most_rows:
            _check_length(text, separator, known, most_rows)
        return _lines(_rows(text, separator, strict=True), most_lines), separator
    except csv.Error:
        return _lines(_rows_with_stray_quotes(text, separator), most_lines), separator


def _check_length(text: str, separator: str, known: Collection[str], most_rows: int) -> None:
    """Counting rows takes a fraction of the time that keeping them does."""
    rows = islice(_rows(text, separator, strict=True), _MOST_LINES + 1)
    if first := [cells for _, cells in _lines(rows, ROWS_SEARCHED)]:
        rest = sum(1 for _ in islice(filter(str.strip, map("".join, rows)), most_rows + 1))
        if len(first) - find_header(first, known)[0] - 1 + rest > most_rows:
            raise TooLongError


def trimmed(row: Iterable[Any]) -> list[Any]:
    return [cell.strip(_SPACES) or None if isinstance(cell, str) else cell for cell in row]


def _rows(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    # A lone surrogate is a separator that no text holds.
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator or "\ud800", skipinitialspace=separator != " ", strict=strict)


def _rows_with_stray_quotes(text: str, separator: str) -> Iterator[list[str]]:
    """Line by line, so that a quotation mark can never swallow the rows below it."""
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        try:
            yield next(_rows(line, separator, strict=True), [])
        except csv.Error:
            if len(line) > csv.field_size_limit():
                raise InputError(f"Row {number:,} is too long to be a row of a table.") from None
            cells = re.findall(
                rf'( *"(?:[^"]|"")*" *|[^{re.escape(separator)}\n]*)[{re.escape(separator)}\n]', line + "\n"
            )
            if any(cell.lstrip().startswith('"') and cell.count('"') % 2 for cell in cells):
                raise InputError(f"Row {number:,} opens a quotation mark that it never closes.") from None
            yield [re.sub(r'^ *"(.*)" *$', lambda quoted: quoted[1].replace('""', '"'), cell) for cell in cells]


def _lines(rows: Iterable[list[str]], most: int) -> list[Line]:
    return list(islice(_filled(rows), most))


def _filled(rows: Iterable[list[str]]) -> Iterator[Line]:
    for number, row in enumerate(rows, 1):
        if number > _MOST_LINES:
            raise InputError(f"The file is too long: the limit is {_MOST_LINES:,} lines, empty ones included.")
        if any(row[MOST_COLUMNS:]):
            raise InputError(f"Row {number:,} is too wide: the limit is {MOST_COLUMNS:,} columns.")
        if any(row) and any(cells := [cell.strip(_SPACES) or None for cell in row[:MOST_COLUMNS]]):
            yield number, cells


def _merit(text: str, separator: str, known: Collection[str]) -> tuple[int, bool, float, int]:
    """The right separator finds known headers, and rows as wide as the header."""
    try:
        rows = [cells for _, cells in _lines(_rows(text, separator, strict=False), ROWS_SEARCHED)]
    except csv.Error:
        return -1, False, 0.0, 0
    except InputError:
        rows = []
    if not rows:
        # Far too many separators, or nothing else: it is the right one, and reading will say what is wrong.
        return 0, True, 1.0, 0
    at, hits = find_header(rows, known)
    header, body = rows[at], rows[at:]
    width = sum(cell is not None for cell in header)
    named = width > 1 and not all(is_value(cell) for cell in header if cell is not None)
    even = sum(len(row) == len(header) for row in body) / len(body)
    splits = named and 2 * sum(len(row) > 1 for row in body) > len(body) and (len(body) > 1 or at == 0 or hits > 0)
    return (hits if splits or hits > 1 or not separator else 0), splits, even, width if splits else 0
