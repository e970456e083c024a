"""From an xlsx, xls or ods workbook to rows of cells.

calamine runs in a process of its own. A damaged file, or one stray cell a million rows down, can make it
panic or ask for all the memory there is, and that must not end the server.
"""

import io
import pickle
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Collection, Iterator
from typing import IO

from ..base.problems import InputError
from ..base.words import listing
from . import sheets
from .delimited import Line, TooLongError, trimmed
from .headers import find_header
from .options import Ambiguous

MOST_UNPACKED_BYTES = 200_000_000
_MOST_SECONDS = 120
_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLS_ERROR = re.compile(rb"\x05\x02\x08\x00.{7}\x01|\x06\x00.\x00.{6}\x02.{5}\xff\xff", re.DOTALL)
"""A BOOLERR or FORMULA record that holds an error."""
_VALUE = re.compile(rb"</v>|</is>|</text:p>|office:value-type")
_UNREADABLE = (
    "The workbook cannot be read: it is damaged, is not a spreadsheet, or has cells far outside its table. "
    "Copy the table to a new workbook, or save it as CSV."
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _XLS))


def split_workbook(
    content: bytes, sheet: str | None, known: Collection[str], most_lines: int, own_sheet: str = ""
) -> tuple[list[Line], str]:
    """Up to `most_lines` filled rows of the sheet that holds the table, and where they came from in words."""
    if content.startswith(_ZIP):
        _check_archive(content, most_lines)
    found = {name: lines for name, rows in _sheets(content, most_lines).items() if (lines := _filled(rows))}
    if not found:
        return [], "a workbook"
    name = own_sheet if sheet is None and own_sheet in found else _choose(found, sheet, known)
    others = listing(f"“{other}”" for other in found if other != name and name != own_sheet)
    source = f"sheet “{name}” of a workbook" + (f" (not {others})" if others else "")
    if content.startswith(_XLS) and _XLS_ERROR.search(content):
        source += ". It holds errors such as #DIV/0!, which in this old format read as empty cells"
    return found[name], source


def _check_archive(content: bytes, most_lines: int) -> None:
    """Refuse what is too large before calamine spends seconds on it. Rows are too many only if every sheet's are."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
                limit = MOST_UNPACKED_BYTES // 1_000_000
                raise InputError(f"The workbook is too large: the limit is {limit} MB when unpacked.")
            parts = [name for name in archive.namelist() if re.fullmatch(sheets.SHEET_PARTS, name)]
            counts = {rows for name in parts for rows in _count_rows(archive.open(name), most_lines)} - {0}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError(_UNREADABLE) from None
    if counts and min(counts) >= most_lines:
        raise TooLongError


def _count_rows(part: IO[bytes], most: int) -> Iterator[int]:
    """For each sheet in the part, at least how many rows hold a value, counted no further than `most`."""
    rows, tail = 0, b""
    while chunk := part.read(1 << 20):
        # Cut after a row, so that no tag is torn.
        chunk, row_end, tail = (tail[-100_000:] + chunk).rpartition(b"row>")
        for number, sheet in enumerate((chunk + row_end).split(b"</table:table>")):
            if number:
                yield rows
                rows = 0
            if rows < most:
                rows += sum(bool(_VALUE.search(row)) for row in sheet.split(b"row>")[:-1])
    yield rows


def _sheets(content: bytes, most_lines: int) -> dict[str, list[Line]]:
    command = [sys.executable, "-P", sheets.__file__, str(most_lines)]
    try:
        run = subprocess.run(command, input=content, capture_output=True, timeout=_MOST_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise InputError(_UNREADABLE) from None
    if run.returncode == sheets.LOCKED:
        raise InputError("The workbook is protected by a password. Save a copy without one.")
    if run.returncode:
        raise InputError(_UNREADABLE)
    found: dict[str, list[Line]] = pickle.loads(run.stdout)
    return found


def _filled(rows: list[Line]) -> list[Line]:
    lines = ((number, trimmed(row)) for number, row in rows)
    return [(number, cells) for number, cells in lines if cells.count(None) < len(cells)]


def _choose(found: dict[str, list[Line]], sheet: str | None, known: Collection[str]) -> str:
    if sheet in found:
        return sheet
    if sheet is not None:
        names = listing(f"“{name}”" for name in found)
        raise InputError(f"The workbook has no sheet “{sheet[:60]}” with anything on it. It has {names}.")
    hits = {name: find_header([cells for _, cells in lines], known)[1] for name, lines in found.items()}
    likely = [name for name in found if hits[name] >= 0.75 * max(hits.values())]
    if len(likely) > 1:
        names = listing(f"“{name}”" for name in likely)
        raise Ambiguous(f"The sheets {names} could each be the table.", "sheet", {name: name for name in likely})
    return likely[0]
