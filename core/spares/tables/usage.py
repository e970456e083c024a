"""A part's rate from what the storeroom issued: one column of units a year, or a column for each month."""

import re
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from ...base.fields import Entry
from ...base.problems import InputError, Problem, refuse
from ...base.results import Flags, Floats
from ...base.units import HOURS
from ...base.words import count, listing
from ...tables.dates import parse_moment
from ...tables.grid import Grid
from ...tables.inputs import Row
from ...tables.matching import time_units

HEADERS = ("usage", "annual usage", "used a year", "demand", "annual demand", "consumption", "issues")

_USED = r"usage|used?|demand|consumption|consumed|issues|issued|verbrauch"
_UNITS = r"qty|quantity|units|pcs"
_NOT_A_COUNT = r"\b(?:value|costs?|price|spend|date|ytd|to date|where|forecast|usd|eur|gbp|class|code|type)\b|[$€£]"
_PERIODS = {"annual": "year", "yearly": "year", "quarterly": "quarter", "monthly": "month", "weekly": "week"}
_PERIODS |= {"daily": "day", "mo": "month", "mos": "months", "mth": "month", "mths": "months"}
_UNLIKELY = 0.001


@dataclass(frozen=True)
class Usage:
    """The columns that hold it."""

    columns: tuple[int, ...]
    days: float
    """The time that each of them covers."""
    note: str

    def entries(self, grid: Grid) -> list[Entry]:
        return [Entry(f"usage {at}", grid.headers[at], required=len(self.columns) == 1) for at in self.columns]

    def rates(self, grid: Grid, rows: list[Row], names: list[str]) -> tuple[Floats, Flags, list[str]]:
        """Each row's units a day, whether they come in bursts, and notes."""
        used = np.array([[row[f"usage {at}"] for at in self.columns] for row in rows], dtype=float)
        notes = [self.note]
        if empty := int(np.isnan(used).sum()):
            notes.append(f"Usage was read as 0 in {count(empty, 'empty cell')}.")
        used = np.nan_to_num(used)
        total, periods = used.sum(axis=1), used.shape[1]
        refuse(
            Problem("gives a usage below 0. Write units issued as positive.", place=grid.place(row, self.columns[0]))
            for row in np.flatnonzero(total < 0).tolist()
        )
        if (used < 0).any():
            notes.append("Usage below 0 was taken for returns, and set against the rest.")
        if periods > 1 and (unused := [f"“{names[row]}”" for row in np.flatnonzero(total == 0)]):
            notes.append(
                f"No use of {listing(unused, 5)} is listed. A part can fail all the same, so each counts as half a "
                "unit in that time. Set its failure rate if you know better."
            )
            total = np.where(total > 0, total, 0.5)
        return total / periods / self.days, _lumpy(used), notes


def _lumpy(used: Floats) -> Flags:
    """A Poisson count's variance is its mean. Here it is over twice that, and hardly by chance."""
    freedom, mean = used.shape[1] - 1, used.mean(axis=1, keepdims=True)
    spread = ((used - mean) ** 2 / np.where(mean > 0, mean, np.inf)).sum(axis=1)
    lumpy: Flags = (spread > 2 * freedom) & (chdtrc(max(freedom, 1), spread) < _UNLIKELY)
    return lumpy


def find_usage(headers: list[str]) -> Usage | None:
    """Months come before years, and years before one column."""
    words = [" ".join(re.findall(r"[^\W\d_]+|\d+|[$€£]", header[:80].lower())) for header in headers]
    counts = {at: text for at, text in enumerate(words) if not re.search(_NOT_A_COUNT, text)}
    bare = {at: " ".join(re.sub(rf"\b(?:{_USED}|{_UNITS}|in)\b", "", text).split()) for at, text in counts.items()}
    years = [at for at, text in bare.items() if re.fullmatch(r"(?:fy )?20\d\d", text)]
    for unit, columns in (("month", _months(headers, bare)), ("year", years)):
        if len(columns) > 1:
            span = f"from “{headers[columns[0]]}” to “{headers[columns[-1]]}”"
            return Usage(tuple(columns), HOURS[unit] / 24, f"Usage is the mean of {count(len(columns), unit)}, {span}.")
    usual = rf"\b(?:{_USED}|(?:annual|yearly) (?:{_UNITS})|(?:{_UNITS}) (?:an? |per )?(?:year|yr|month))\b"
    # "Used on" names a machine, and "Last used" is a date.
    other = r"\b(?:used|issued) (?:on|by|to|for|in(?! \d| last))\b"
    other += r"|^(?:last|first) \w+$|^use$|\bin use\b|\blead\b|\bbursts\b"
    found = [at for at, text in counts.items() if re.search(usual, text) and not re.search(other, text)]
    if len(found) > 1:
        both = " and ".join(f"“{headers[at][:60]}”" for at in found[:2])
        raise InputError([Problem("both give the usage. Remove or rename one.", place=f"Columns {both}")])
    if not found:
        return None
    said = " ".join(_PERIODS.get(word, word) for word in re.sub(r"\b20\d\d\b", "year", counts[found[0]]).split())
    period, hours = [("", 0.0), *time_units(re.sub(r"\b(\d+) m\b", r"\1 months", said))][-1]
    if not hours:
        note = f"“{headers[found[0]]}” was read as units a year. If it is not, put “per month” or such in its header."
        return Usage((found[0],), HOURS["year"] / 24, note)
    span = f"in {period}s" if period[0].isdigit() else f"a {period}"
    return Usage((found[0],), hours / 24, f"“{headers[found[0]]}” was read as the units used {span}.")


def _months(headers: list[str], bare: dict[int, str]) -> list[int]:
    """The columns that each name a month of their own."""
    months = {at: month for at, text in bare.items() if (month := _month(text))}
    for order in (0, 1):
        if len({month[order] for month in months.values()} - {None}) == len(months):
            return list(months)
    first = listing([f"“{headers[at]}”" for at in months], 4)
    raise InputError(f"The columns {first} do not each name a month of their own. Give the usage month by month.")


def _month(text: str) -> tuple[str | None, str | None] | None:
    """Which month a header means, if a date in it has the day first, and if it has the month first."""
    if re.fullmatch(r"(?:m|mo|month|period|p) \d\d?", text):
        return text, text
    if re.fullmatch(r"20\d{4}", text):
        text = f"{text[:4]} {text[4:]}"
    # A spreadsheet turns a typed month into a date, and a workbook gives it with midnight.
    parts = text.removesuffix(" 00 00 00").split()
    if len(parts) == 1 and parts[0].isalpha():
        parts = [*parts, "2000"]
    if len(parts) == 2 and (parts[0].isalpha() or parts[1].isalpha() or 4 in map(len, parts)):
        month, year = sorted(parts, key=lambda part: (not part.isalpha(), len(part)))
        parts = ["15", month, year.rjust(2, "0")]
    moment = parse_moment("-".join(parts)) if len(parts) == 3 else None
    if moment is None:
        return None
    one, other = (None if day is None else str(np.datetime64(day, "D"))[:7] for day in moment[0][:2])
    return one or other, other or one
