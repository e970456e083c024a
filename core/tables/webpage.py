"""From an HTML table to rows of cells. Many maintenance systems export one under the name of an xls file."""

import re
from html.parser import HTMLParser

from .delimited import MOST_COLUMNS, Line, TooLongError, trimmed

_START = re.compile(r"\s*<([?!]|(html|head|meta|style|body|div|table)\b)", re.IGNORECASE)


def is_web_table(text: str) -> bool:
    return bool(_START.match(text.lstrip("\ufeff")) and re.search(r"<tr\b", text, re.IGNORECASE))


def split_web_table(text: str, most_lines: int) -> list[Line]:
    if text.count("<tr") + text.count("<TR") > most_lines:
        raise TooLongError
    parser = _Rows()
    # The parser raises on a marked section that it does not know, and none holds a cell.
    parser.feed(text.replace("<![", "<!"))
    parser.close()
    parser.end_row()
    return [(number, cells) for number, cells in enumerate(map(trimmed, parser.rows), 1) if any(cells)]


class _Rows(HTMLParser):
    """End tags may be missing, so a cell also ends where the next one begins."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._row: list[str] = []
        self._pieces: list[str] | None = None
        self._across = self._down = 1
        self._merged: dict[int, tuple[int, list[str]]] = {}
        """By first column: the last row that a cell reaches down to, and what it fills in each."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "table"):
            self.end_row()
        elif tag in ("td", "th"):
            self._end_cell()
            spans = {name: int(value) for name, value in attrs if value and re.fullmatch(r"[1-9][0-9]{0,5}", value)}
            self._pieces, self._across, self._down = [], spans.get("colspan", 1), spans.get("rowspan", 1)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._end_cell()

    def handle_data(self, data: str) -> None:
        if self._pieces is not None:
            self._pieces.append(data)

    def end_row(self) -> None:
        self._end_cell()
        if self._row:
            self._fill_merged()
            self.rows.append(self._row)
        self._row = []

    def _end_cell(self) -> None:
        if self._pieces is not None and len(self._row) <= MOST_COLUMNS:
            self._fill_merged()
            cells = [" ".join("".join(self._pieces).split()), *[""] * min(self._across - 1, MOST_COLUMNS)]
            self._merged[len(self._row)] = len(self.rows) + self._down - 1, cells
            self._row += cells
        self._pieces = None

    def _fill_merged(self) -> None:
        while (above := self._merged.get(len(self._row))) and above[0] >= len(self.rows):
            self._row += above[1]
