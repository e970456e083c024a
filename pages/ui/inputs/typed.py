"""Times and money in boxes and cells. Text that cannot be read stays in the draft, as it was typed."""

from collections.abc import Iterator

from core.base.fields import Entry, entries
from core.base.problems import Path, Problem
from core.base.records import Data
from core.base.units import plural
from core.base.words import heading
from core.modelling.draft import Draft
from core.modelling.model import S
from core.tables.typed import is_spoken, is_typed, read_typed, write_typed


def title_and_help(entry: Entry, values: Data, unit: str) -> tuple[str, str]:
    time_unit = values.get("time_unit") or ""
    if is_spoken(entry, time_unit):
        return entry.label, f"{entry.help} Write it like 14 h or 6 weeks. A bare number is in {plural(time_unit)}."
    return heading(entry.label, unit, time_unit, values.get("currency") or ""), entry.help


def to_text(entry: Entry, value: float | str | None, time_unit: str) -> str | None:
    return value if value is None or isinstance(value, str) else write_typed(value, entry.unit, time_unit)


def from_text(entry: Entry, text: str, time_unit: str) -> float | str | None:
    try:
        return read_typed(text, entry.unit, time_unit) if text.strip() else None
    except ValueError:
        return text


def read_again(draft: Draft[S]) -> tuple[Problem, ...]:
    """Turn kept text into numbers, which a new time unit can make possible. Returns why the rest cannot be."""
    problems = []
    for holder, entry, where, place in _kept_texts(draft):
        try:
            holder[entry.name] = read_typed(holder[entry.name], entry.unit, draft.values.get("time_unit") or "")
        except ValueError as error:
            problems.append(Problem(str(error), where, place))
    return tuple(problems)


def _kept_texts(draft: Draft[S]) -> Iterator[tuple[Data, Entry, Path, str]]:
    for entry in filter(is_typed, entries(draft.model.scenario).values()):
        if isinstance(draft.values.get(entry.name), str):
            yield draft.values, entry, (entry.name,), entry.label
    for table in draft.model.tables:
        for column in filter(is_typed, table.columns(draft.values)):
            for index, row in enumerate(draft.tables[table.name]):
                if isinstance(row.get(column.name), str):
                    place = f"{table.label}, row {index + 1}, {column.label}"
                    yield row, column, (table.name, index, column.name), place
