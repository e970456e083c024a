"""Which of a file's columns is which of a table's, and whether its header states another unit."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from ..base.fields import FRACTION, MONEY, TIME, Entry
from ..base.problems import Problem
from ..base.units import hours_in, known_unit
from ..base.words import heading
from .headers import normalise, split_unit, squash

LAMBDA = Entry("lambda", "Lambda", unit=TIME, required=True, aliases=("λ",))
"""Its unit of time is that of the scale that it gives."""
MTBF = Entry("mtbf", "Mean time between failures", unit=TIME, required=True, aliases=("MTTF", "mean life"))
STAND_INS = {"scale": LAMBDA, "failure_rate": MTBF}
"""What a file may give in place of a column."""

_WEIBULL = {"shape": ("beta", "β", "Weibull beta"), "scale": ("eta", "η", "Weibull eta")}


def with_other_forms(columns: tuple[Entry, ...]) -> tuple[Entry, ...]:
    """The columns, with the textbook's names for a Weibull shape and scale, and any stand-ins."""
    names = {column.name for column in columns}
    if _WEIBULL.keys() <= names:
        columns = (*(replace(each, aliases=(*each.aliases, *_WEIBULL.get(each.name, ()))) for each in columns), LAMBDA)
    return (*columns, MTBF) if "failure_rate" in names and MTBF.name not in names else columns


def spellings(column: Entry) -> tuple[str, ...]:
    return (column.label, column.name, *column.aliases)


def match_columns(
    headers: list[str], columns: tuple[Entry, ...], time_unit: str, settled: Mapping[str, int] | None = None
) -> tuple[dict[str, int], list[Problem]]:
    """The index of each column that is there. Closer matches come first, since labels can hold users' names."""
    tests: tuple[Callable[[str, Entry], bool], ...] = (
        lambda header, column: header == heading(column.label, column.unit, time_unit, ""),
        lambda header, column: header in (column.label, column.name),
        lambda header, column: bool(column.unit) and header.startswith(f"{column.label} (") and header.endswith(")"),
        lambda header, column: _among(squash, header, column.label, column.name),
        lambda header, column: _among(normalise, header, column.label, column.name),
        lambda header, column: _among(normalise, split_unit(header)[0], column.label, column.name),
        lambda header, column: _among(normalise, header, *column.aliases),
        lambda header, column: _among(normalise, split_unit(header)[0], *column.aliases),
    )
    found = dict(settled or {})
    problems = []
    for test in tests:
        for column in columns:
            if column.name in found:
                continue
            fits = [at for at, header in enumerate(headers) if at not in found.values() and test(header, column)]
            if fits:
                found[column.name] = fits[0]
            if len(fits) > 1 and sum(test(headers[fits[0]], other) for other in columns) < len(fits):
                both = " and ".join(f"“{headers[at][:60]}”" for at in fits[:2])
                problems.append(Problem(f"both mean “{column.label}”. Remove or rename one.", place=f"Columns {both}"))
    return found, problems


def _among(key: Callable[[str], str], header: str, *names: str) -> bool:
    return key(header) != "" and key(header) in map(key, names)


def stated_unit(header: str, column: Entry) -> str:
    """The unit that a header adds to the column's own name."""
    if header.startswith(f"{column.label} (") and header.endswith(")"):
        return header[len(column.label) + 2 : -1]
    return (
        ""
        if squash(header) in (squash(column.label), squash(column.name)) and "%" not in header
        else split_unit(header)[1]
    )


def time_units(unit: str) -> Iterator[tuple[str, float]]:
    """The units of time in a unit, each with its length in hours: "$ per 1000 h" has 1,000 hours."""
    for amount, word in re.findall(r"(?:(\d[\d, ]*|million|thousand) *)?([^\W\d_]+)", unit.lower()):
        if name := known_unit(word):
            times = {"": 1, "thousand": 1_000, "million": 1_000_000}.get(amount) or int(re.sub(r"\D", "", amount))
            yield f"{amount.strip()} {name}".strip(), times * (hours_in(name) or 0)


def is_scaled_money(unit: str, column: Entry) -> bool:
    """Whether a header says thousands or millions of money."""
    pattern = r"\b[km] ?(?:[$€£]|usd|eur|gbp)|[$€£] ?[km]\b|000|thousand|million|billion"
    return MONEY in column.unit and re.search(pattern, re.split("/| per ", unit.lower())[0]) is not None


def is_percent_of_fraction(unit: str, column: Entry) -> bool:
    return column.unit == FRACTION and unit.lower() in ("%", "in %", "percent", "per cent", "pct")
