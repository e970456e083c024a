"""Times and money as people type them: “14 h”, “6 weeks”, “12,500”, “400 an hour”."""

import re
from collections.abc import Sequence
from contextlib import suppress

from ..base.fields import MONEY, TIME, Entry
from ..base.units import HOURS, hours_in, known_unit, plural
from ..base.words import spoken_units, with_time_unit
from .numerals import EITHER_WAY, PLAIN_SIGNS, parse_numeral

_PART = re.compile(r"([-+]?[\d.,' ]*\d(?:e[-+]?\d+)?) ?([^\W\d_]+)\.?(?:,? (?:and )?)?", re.IGNORECASE)
_RATE = re.compile(r"(.+?) ?(?:/ ?|\b(?:per|an?) )([^\W\d_]+)", re.IGNORECASE)
_LETTERS = {"s": "second", "w": "week", "mo": "month", "y": "year"}
SHORT_DIGITS = 6
LONGEST_TEXT = 100


def is_typed(entry: Entry) -> bool:
    """Whether a number is entered as text, so that it can have a unit or thousands separators."""
    return entry.kind == "number" and (entry.unit == TIME or MONEY in entry.unit)


def is_spoken(entry: Entry, time_unit: str) -> bool:
    """Whether it is a time that carries its own unit."""
    return is_typed(entry) and entry.unit == TIME and hours_in(time_unit) is not None


def read_typed(text: str, unit: str, time_unit: str) -> float:
    """The number in the scenario's units. A ValueError says what would work."""
    text = " ".join(text.translate(PLAIN_SIGNS).split())
    if (bare := _number(text)) is not None:
        return bare
    if unit == TIME:
        return _time(text, time_unit)
    rate = _RATE.fullmatch(text) if unit.endswith(f"per {TIME}") and len(text) < LONGEST_TEXT else None
    if rate and (amount := _number(rate[1])) is not None and (length := _length(rate[2], time_unit)):
        return float(f"{amount / length:.15g}")
    raise ValueError(f"“{text[:40]}” is not an amount. Write a number, such as 12,500.")


def times_with_units(cells: Sequence[object], time_unit: str) -> dict[int, float]:
    """By row, the cells of a file that say “14 h”. One such as “1,500 h” could mean two things, and is left out."""
    times = {}
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and cell[-1:].isalpha() and not EITHER_WAY.search(cell):
            with suppress(ValueError):
                times[row] = _time(" ".join(cell.translate(PLAIN_SIGNS).split()), time_unit)
    return times


def write_typed(value: float, unit: str, time_unit: str) -> str:
    """For a box that holds the value. Where it has to be rounded, it keeps six figures."""
    if unit != TIME or not (units := spoken_units(value, time_unit)):
        return f"{value:,.12g}"
    own = known_unit(time_unit) or units[-1]
    amounts = {name: value * HOURS[own] / HOURS[name] for name in (*units, own)}
    whole = [name for name in units if abs(amounts[name] - round(amounts[name])) <= 1e-9 * amounts[name]]
    short = [name for name in (units[-1], own) if _is_short(amounts[name])]
    name = [*whole, *short, units[-1]][0]
    return with_time_unit(f"{amounts[name]:,.{12 if whole or short else SHORT_DIGITS}g}", name)


def _is_short(amount: float) -> bool:
    return abs(float(f"{amount:.{SHORT_DIGITS}g}") - amount) <= 1e-9 * amount or amount >= 10**SHORT_DIGITS


def _number(text: str) -> float | None:
    """1,500 is read as the page writes it, with a thousands separator. 1,5 can only have a decimal comma."""
    numeral = parse_numeral(text)
    if numeral is None or numeral.percent:
        return None
    return numeral.comma if numeral.point is None or numeral.custom == "comma" else numeral.point


def _length(word: str, time_unit: str) -> float | None:
    """Of a unit that was typed, in the scenario's unit."""
    if word.lower().removesuffix("s") == time_unit.lower().removesuffix("s"):
        return 1.0
    theirs, ours = (
        hours_in(_LETTERS.get(word.lower(), word)),
        hours_in(time_unit),
    )
    return theirs / ours if theirs and ours else None


def _time(text: str, time_unit: str) -> float:
    parts = _PART.findall(text) if len(text) < LONGEST_TEXT else []
    amounts = [(_number(amount), _length(word, time_unit)) for amount, word in parts]
    known = [amount * length for amount, length in amounts if amount is not None and length]
    if parts and len(known) == len(parts) and not _PART.sub("", text) and (len(known) == 1 or min(known) >= 0):
        return float(f"{sum(known):.15g}")
    if hours_in(time_unit):
        raise ValueError(
            f"“{text[:40]}” is not a time. Write it like 14 h or 6 weeks, or as a number of {plural(time_unit)}."
        )
    raise ValueError(
        f"“{text[:40]}” is not a number of {plural(time_unit)}. To write times like 14 h or 6 weeks, first set "
        "“Time unit” to hour, day, week, month or year."
    )
