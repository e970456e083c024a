"""Excel workbooks to download: numbers are numbers, dates are dates, and text never runs as a formula."""

import datetime
import io
import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from ..base.fields import Entry
from .escaping import guard, unguard
from .inputs import Row
from .writing import input_frame

MIME = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
LONGEST_NAME = 31
FIRST_DATE = datetime.date(1900, 3, 1)
"""Spreadsheets count the days before it wrongly, or not at all."""
NARROWEST, WIDEST, PARAGRAPH_WIDTH = 12, 60, 100
"""In characters."""
LINE_HEIGHT = 15
ROWS_MEASURED = 200


@dataclass(frozen=True)
class Block:
    """A table, with its units in its headers."""

    frame: pd.DataFrame
    title: str = ""


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Sheet:
    """Tables, headings and paragraphs, one under another. A lone table without a title can be filtered."""

    title: str
    parts: Sequence[Block | Heading | str]
    as_typed: bool = False
    """Show every digit, as inputs need. Other numbers are whole in the cell too, and only shown short."""


def input_sheet_name(label: str) -> str:
    """The sheet that an upload of this table looks for."""
    return _sheet_name(f"Input - {label}")


def input_sheet(label: str, columns: tuple[Entry, ...], rows: list[Row], time_unit: str, currency: str) -> Sheet:
    """An input table that the reader takes back. With no rows it is the template."""
    cells = [{column.name: _input_cell(column, row.get(column.name)) for column in columns} for row in rows]
    return Sheet(input_sheet_name(label), [Block(input_frame(columns, cells, time_unit, currency))], as_typed=True)


def _input_cell(column: Entry, value: Any) -> Any:
    if not value or not isinstance(value, str):
        return value
    if column.kind == "date":
        return datetime.date.fromisoformat(value)
    # A text cell is no formula, so an apostrophe is needed only where the reader would skip or tidy the text.
    return value if value[0] in "=+-@" and unguard(value) == value else guard(value)


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        writer = _Writer(book)
        for sheet in sheets:
            writer.add(sheet)
    return buffer.getvalue()


def _sheet_name(title: str) -> str:
    return re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)[:LONGEST_NAME].strip("' ") or "Sheet"


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}

    def add(self, sheet: Sheet) -> None:
        page, row = self._book.add_worksheet(self._unused(_sheet_name(sheet.title))), 0
        blocks = [part for part in sheet.parts if isinstance(part, Block)]
        widths = _widths(blocks, PARAGRAPH_WIDTH if any(isinstance(part, str) for part in sheet.parts) else 0)
        for column, width in enumerate(widths):
            page.set_column(column, column, width)
        page.set_landscape()
        page.fit_to_pages(1, 0)
        for part in sheet.parts:
            if title := part.title if isinstance(part, Block) else part.text if isinstance(part, Heading) else "":
                row += bool(row)
                self._text(page, row, 0, title, self._style(bold=True, font_size=13))
                row += 1
            elif isinstance(part, Block):
                row += bool(row)
            if isinstance(part, Block):
                self._table(page, row, part.frame, sheet.as_typed)
                row += len(part.frame) + 1
            elif isinstance(part, str):
                self._paragraph(page, row, part, widths)
                row += 1
        if len(sheet.parts) == len(blocks) == 1 and not blocks[0].title and widths:
            page.autofilter(0, 0, len(blocks[0].frame), len(widths) - 1)
            page.freeze_panes(1, 1)
            page.repeat_rows(0)
        else:
            page.hide_gridlines(2)

    def _unused(self, name: str) -> str:
        taken = {page.name.lower() for page in self._book.worksheets()}
        names = [name, *(f"{name[: LONGEST_NAME - 4]} {number}" for number in range(2, len(taken) + 2))]
        return next(name for name in names if name.lower() not in taken)

    def _style(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self._book.add_format({"valign": "top", **properties})
        return self._styles[key]

    def _paragraph(self, page: Any, row: int, text: str, widths: list[int]) -> None:
        """Merged cells do not grow with their text, so the row is given its height."""
        style = self._style(text_wrap=True)
        if len(widths) > 1:
            page.merge_range(row, 0, row, len(widths) - 1, "", style)
        page.set_row(row, LINE_HEIGHT * max(len(textwrap.wrap(text, sum(widths))), 1) + 3)
        self._text(page, row, 0, text, style)

    def _table(self, page: Any, top: int, frame: pd.DataFrame, as_typed: bool) -> None:
        header = self._style(bold=True, text_wrap=True, bottom=1, bg_color="#E3EEF7")
        for column, name in enumerate(frame.columns):
            self._text(page, top, column, str(name), header)
        for row, cells in enumerate(frame.itertuples(index=False, name=None), top + 1):
            for column, cell in enumerate(cells):
                self._cell(page, row, column, cell.item() if isinstance(cell, np.generic) else cell, as_typed)

    def _cell(self, page: Any, row: int, column: int, value: Any, as_typed: bool) -> None:
        if pd.isna(value) is True or value == "":
            return
        if isinstance(value, bool):
            page.write_boolean(row, column, value, self._style())
        elif isinstance(value, int | float) and math.isfinite(value):
            page.write_number(row, column, value, self._style(num_format="General" if as_typed else _format(value)))
        elif isinstance(value, datetime.date) and value.toordinal() >= FIRST_DATE.toordinal():
            page.write_datetime(row, column, value, self._style(num_format="yyyy-mm-dd", align="left"))
        else:
            # The prefix keeps "=1+1" or "7-9" as text when someone edits the cell.
            text = "unlimited" if value == math.inf else str(value)
            self._text(page, row, column, text, self._style(quote_prefix=True, text_wrap=len(text) > WIDEST))

    def _text(self, page: Any, row: int, column: int, text: str, style: Any) -> None:
        text = text.encode(errors="replace").decode()
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take it for its own markup. In pieces, it is escaped.
            page.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            page.write_string(row, column, text, style)


def _format(value: float) -> str:
    """Three figures or every whole digit, and more where 0.99997 would show as 1."""
    value = float(f"{value:.11g}")
    if value == round(value):
        return "#,##0"
    size = min(abs(value), abs(1 - value) if value < 1 else math.inf, abs(100 - value) if value < 100 else math.inf)
    decimals = min(2 - math.floor(math.log10(size)), 12)
    return "0.00E+00" if abs(value) < 1e-7 else f"#,##0.{'0' * decimals}" if decimals > 0 else "#,##0"


def _widths(blocks: list[Block], least_total: int) -> list[int]:
    widths = [NARROWEST] * max((block.frame.shape[1] for block in blocks), default=bool(least_total))
    for block in blocks:
        for column, (name, cells) in enumerate(block.frame.head(ROWS_MEASURED).items()):
            # A header may wrap on two lines, and needs room for the filter's arrow.
            lengths = [len(str(name)) // 2 + 6, *(len(cell) + 2 for cell in cells if isinstance(cell, str))]
            lengths += [len(f"{cell:,.0f}") + 2 for cell in cells if isinstance(cell, int | float)]
            widths[column] = min(max(widths[column], *lengths), WIDEST)
    if widths:
        widths[-1] += max(least_total - sum(widths), 0)
    return widths
