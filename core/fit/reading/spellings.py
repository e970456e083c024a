"""How maintenance systems write a length of time, and a date that is not there."""

import re
from datetime import date, time, timedelta

from ...base.units import known_unit
from ...tables.dates import DAY, parse_moment
from ...tables.grid import Cell, cell_text
from ..vocabulary import phrase, unit_named

UNKNOWN_UNIT = "time unit"
_NO_DATE = re.compile(
    r"(?:0+[-./]0+[-./]0+|0{8}|0001-01-01|1753-01-01|1899-12-3[01]|1900-01-0[01]|9999-12-31"
    r"|0?[01][-./]0?[01][-./](?:0001|1753|1900)|(?:3[01][-./]12|12[-./]3[01])[-./](?:1899|9999))(?:[ T].*)?"
)
_CLOCK = re.compile(r"(?:(\d{1,6})(?:\.| days?,? ))?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_AMOUNT = r"(?:(\d{{1,6}}(?:[.,]\d\d?)?) ?(?:{})\.?,? ?)?"
_WORDS = re.compile("".join(map(_AMOUNT.format, ("d|days?", "h|hrs?|hours?", "m|mins?|minutes?", "s|secs?|seconds?"))))


def is_no_date(cell: Cell) -> bool:
    """Databases fill an empty date with zeros, or with the first or last day that they know."""
    return isinstance(cell, str | date) and _NO_DATE.fullmatch(str(cell)) is not None


def time_of_day(cell: Cell) -> float | None:
    """In days, of “06:15”, “6:15:00 PM” or a workbook's time."""
    moment = parse_moment(f"1970-01-01 {cell_text(cell)}") if ":" in cell_text(cell) else None
    return moment[1] / DAY if moment else None


def hours_of(cell: Cell) -> float | None:
    """Of “1:30”, “1h 30m” or a workbook's cell that is formatted as time. None for anything else."""
    if isinstance(cell, timedelta):
        return cell / timedelta(hours=1)
    text = cell_text(cell).lower() if isinstance(cell, str | time) else ""
    if not text or not (parts := _CLOCK.fullmatch(text) or _WORDS.fullmatch(text)):
        return None
    days, hours, minutes, seconds = (float(part.replace(",", ".")) for part in parts.groups("0"))
    return 24 * days + hours + minutes / 60 + seconds / 3600


def unit_in(header: str) -> str | None:
    """The unit that a header names: "Age (h)", "kilohours", "DowntimeHours"."""
    words = phrase(header)
    unit = next(filter(None, (unit_named(word) or known_unit(word) for word in reversed(words.split()))), None)
    if unit and re.search(r"\b(\d+|k|thousands?|millions?)\b", words):
        thousands = re.search(r"\b(1 ?000(?! 000)|k|thousands?)\b", words)
        return "kilohour" if unit == "hour" and thousands else UNKNOWN_UNIT
    return unit
