"""Headers as people write them: their words, their units, and which row holds them."""

import re
import statistics
import unicodedata
from collections.abc import Collection, Sequence
from typing import Any

from ..base.units import known_unit

ROWS_SEARCHED = 60
"""How many filled rows are searched for the header."""

_BRACKETS = re.compile(r"[(\[{（]([^()\[\]{}（）]*)[)\]}）]")
_NUMBER_OR_DATE = re.compile(r"[-+$€£]?\d[\d\s.,:/%-]*")
_UNIT = re.compile(r"^[(\[]|[/%$€£]|^(per |[A-Z]{3}$)")
_TRAILING_UNIT = re.compile(
    r"(?:[\s_,]+in)?[\s_,]*((?:[$€£]?\s?/\s?|(?<=[\s_])per[\s_]|(?<=[\s_,]))([a-z]+)\.?|%)$", re.IGNORECASE
)
_LONGEST = 500


def squash(text: str) -> str:
    """Only the letters and digits, in one case."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text[:_LONGEST]).casefold()))


def normalise(header: str) -> str:
    """Without case, spacing, punctuation and units in brackets: "Repair_Time (h)" is "repairtime"."""
    return squash(_BRACKETS.sub("", header[:_LONGEST])) or squash(header)


def split_unit(header: str) -> tuple[str, str]:
    """A header's name and the unit that it states, if any: "MTBF [h]", "mtbf_hours", "Cost per day"."""
    header = header[:_LONGEST]
    name, units = _BRACKETS.sub("", header).strip(), _BRACKETS.findall(header)
    tail = _TRAILING_UNIT.search(name, max(len(name) - 30, 1))
    if tail and (tail[1] == "%" or known_unit(tail[2])):
        name, units = name[: tail.start()], [*units, tail[1].replace("_", " ")]
    return name, " ".join(units).strip()


def find_header(rows: Sequence[Sequence[Any]], known: Collection[str]) -> tuple[int, int]:
    """Which of the first filled rows is the header, and how many of the normalised `known` words it holds.

    A title is told from a header by being narrower than the table, and data by holding numbers.
    """
    filled = [[cell for cell in row if cell is not None] for row in rows[:ROWS_SEARCHED]]
    usual = statistics.median_high(map(len, filled[len(filled) // 2 :]))

    def merit(index: int) -> tuple[int, bool, bool]:
        cells = filled[index]
        texts = [cell for cell in cells if isinstance(cell, str) and not _NUMBER_OR_DATE.fullmatch(cell)]
        hits = len({word for cell in texts for word in [_known_word(cell, known)] if word is not None})
        wide = len(cells) >= usual or len(cells) > max(usual / 2, 2)
        like_header = wide and len(texts) == len(cells)
        return (hits if like_header or 2 * hits > max(len(cells), 2) else 0), like_header and index <= first_data, wide

    first_data = next((index for index, cells in enumerate(filled) if _is_data(cells, usual)), len(filled))
    best = max(range(len(filled)), key=merit)
    return best, merit(best)[0]


def _known_word(header: str, known: Collection[str]) -> str | None:
    return next((word for word in (normalise(header), normalise(split_unit(header)[0])) if word in known), None)


def _is_data(cells: Sequence[Any], usual: int) -> bool:
    return len(cells) >= max(usual, 3) and any(map(is_value, cells))


def is_units_row(row: Sequence[Any], below: Sequence[Any]) -> bool:
    """Whether the row under the header holds only the columns' units."""
    if row[0] is not None and squash(str(row[0])) not in ("unit", "units", "text") and row[0] != "-":
        return False
    units = [cell for cell, value in zip(row, below, strict=False) if None not in (cell, value) and is_value(value)]
    plain = any(_UNIT.search(str(cell)) or known_unit(str(cell)) for cell in units)
    return plain and not any(is_value(cell) for cell in row if cell is not None)


def is_value(cell: Any) -> bool:
    """Whether a filled cell is plainly a number or a date."""
    return not isinstance(cell, str) or _NUMBER_OR_DATE.fullmatch(cell) is not None
