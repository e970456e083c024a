"""One date as spreadsheets around the world spell it."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from .numerals import PLAIN_SIGNS
from .options import DateOrder

DAY = 86_400
EPOCH = date(1970, 1, 1).toordinal()
YEARS = range(1900, 3000)
_PERSIAN_YEARS = range(1300, 1500)

_MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro januari jänner",
    "february februar février febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
_CLOCK = re.compile(
    r"(?:t|,? +(?:at )?)(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?|(?= ?[ap]\.?m)) ?(?:([ap])\.? ?m\.?)?"
    r" ?(?:z|utc|[a-z]{1,3}t)?(?:([-+])(\d\d):?(\d\d)?)?$"
)
_DOTTED_CLOCK = re.compile(r"(?<=\d\d)[- ](\d\d?)\.(\d\d)(?:\.(\d\d)(?:\.\d+)?)?(?= ?(?:[ap]m)?$)")
"""As Oracle, Db2 and Finns write the time of day."""
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b|[年月日]")


class Day(NamedTuple):
    """Days since 1970, read day first and month first. None where it cannot be read that way."""

    day_first: int | None
    month_first: int | None
    dotted: bool = False
    """Nobody who writes dots puts the month first."""
    year_first: int | None = None
    """Only where the first number could be a year of two digits."""

    def can_be(self, order: DateOrder) -> bool:
        return self._in(order) is not None

    def read(self, order: DateOrder) -> int:
        return self._in(order) or 0

    def _in(self, order: DateOrder) -> int | None:
        if order == "year-first" and self.year_first is not None:
            return self.year_first
        return self.month_first if order == "month-first" else self.day_first


def parse_moment(text: str) -> tuple[Day, int, int | None] | None:
    """The day, the seconds into it, and the seconds ahead of UTC if stated. None if it is no date."""
    if len(text) > 80:
        return None
    text = (text if text.isascii() else text.translate(PLAIN_SIGNS)).strip().removeprefix("'").lower()
    if ":" not in text:
        text = _DOTTED_CLOCK.sub(lambda clock: " " + ":".join(clock.groups("00")), text)
    seconds, ahead = 0, None
    if clock := _CLOCK.search(text):
        hour, minute, second = int(clock[1]), int(clock[2] or 0), int(clock[3] or 0)
        if hour > (12 if clock[4] else 23 if minute or second else 24) or minute > 59 or second > 59:
            return None
        hour = hour % 12 + 12 * (clock[4] == "p") if clock[4] else hour
        seconds, text = 3600 * hour + 60 * minute + second, text[: clock.start()]
        if clock[5]:
            ahead = int(f"{clock[5]}1") * (3600 * int(clock[6]) + 60 * int(clock[7] or 0))
        elif clock[0].endswith(("z", "utc", "gmt")):
            ahead = 0
    day = _parse_day(text)
    return None if day is None or (day[:2] == (None, None) and day.year_first is None) else (day, seconds, ahead)


@lru_cache(maxsize=20_000)
def _parse_day(text: str) -> Day | None:
    if re.fullmatch(r"\d{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    text = _FILLER.sub(" ", _WEEKDAY.sub("", text))
    parts = re.findall(r"\d+|[^\W\d_]+", text)
    if len(parts) != 3 or re.search(r"[^\w\s,./-]", text):
        return None
    numbers = [part for part in parts if part.isdecimal()]
    if len(numbers) == 2 and parts[2] in numbers:
        month = _month(next(part for part in parts if part not in numbers))
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        days = _days(year, month, int(day))
        return Day(days, days)
    if len(numbers) != 3:
        return None
    first, second, last = map(int, numbers)
    if len(numbers[0]) == 4:
        days = _days(numbers[0], second, last)
        return Day(days, days)
    year_first = _days(numbers[0], second, last) if len(numbers[0]) == 2 and len(numbers[2]) <= 2 else None
    return Day(_days(numbers[2], second, first), _days(numbers[2], first, second), "." in text, year_first)


def _month(word: str) -> int:
    """0 unless the word begins the names of just one month."""
    months = [number for number, names in enumerate(_MONTH_NAMES, 1) if f" {word}" in f" {names}"]
    return months[0] if len(months) == 1 and len(word) >= 3 else 0


def _days(written_year: str, month: int, day: int) -> int | None:
    year = int(written_year)
    if len(written_year) == 2:
        year += 1900 if year >= 69 else 2000
    if year in _PERSIAN_YEARS:
        return _persian_days(year, month, day)
    try:
        return date(year, month, day).toordinal() - EPOCH if year in YEARS else None
    except (ValueError, OverflowError):
        return None


def _persian_days(year: int, month: int, day: int) -> int | None:
    """The solar calendar: six months of 31 days, then months of 30, and 8 leap years in 33."""
    new_year, next_year = (365 * each + (8 * each + 21) // 33 - 492_633 for each in (year, year + 1))
    days = new_year + 30 * (month - 1) + min(month - 1, 6) + day - 1
    return days if 1 <= month <= 12 and 1 <= day <= (31 if month <= 6 else 30) and days < next_year else None
