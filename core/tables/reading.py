"""A file or pasted text as the rows of one of a model's tables."""

from collections.abc import Mapping

from ..base.fields import Entry
from ..base.problems import InputError, Problem
from ..base.words import listing
from .grid import Grid, read_grid
from .headers import normalise, squash
from .inputs import Reading
from .matching import LAMBDA, MTBF, STAND_INS, match_columns, spellings, with_other_forms
from .options import DETECT, ReadOptions
from .values import ValueReader, default_cell


def read_table(
    content: bytes | str,
    columns: tuple[Entry, ...],
    options: ReadOptions = DETECT,
    *,
    most_rows: int,
    time_unit: str = "",
) -> Reading:
    """The rows, in the scenario's `time_unit`. Raises an InputError that names every bad cell, or Ambiguous."""
    grid = read_grid(content, options, most_rows=most_rows, known=known_headers(columns))
    return read_rows(grid, columns, options, time_unit)


def known_headers(columns: tuple[Entry, ...]) -> list[str]:
    return [word for column in with_other_forms(columns) for word in spellings(column)]


def read_rows(
    grid: Grid,
    columns: tuple[Entry, ...],
    options: ReadOptions,
    time_unit: str,
    settled: Mapping[str, int] | None = None,
) -> Reading:
    """`settled` gives the place of any column that the caller has found itself."""
    wanted = with_other_forms(columns)
    found, problems = match_columns(grid.headers, wanted, time_unit, settled)
    for name, stand_in in STAND_INS.items():
        if stand_in in wanted and name in found:
            found.pop(stand_in.name, None)
    derived = [name for name, stand_in in STAND_INS.items() if stand_in in wanted and stand_in.name in found]
    present = [each for each in wanted if each.name in found]
    absent = [each for each in columns if each.name not in found and each.name not in derived]
    problems += _missing(grid, absent, bool(found))

    reader = ValueReader(grid, found, options, time_unit, list(grid.notes))
    values = reader.read_all(present, problems)
    if "scale" in derived:
        values["scale"] = reader.scales(values[LAMBDA.name], values.get("shape") or [None] * len(grid.lines))
    if "failure_rate" in derived:
        values["failure_rate"] = reader.rates(values[MTBF.name])
    if not grid.lines:
        raise InputError("The table has headers but no rows. Fill in at least one.")
    values |= {each.name: [default_cell(each)] * len(grid.lines) for each in absent}
    rows = [{each.name: values[each.name][row] for each in columns} for row in range(len(grid.lines))]
    return Reading(rows, (*reader.notes, *_column_notes(grid, found, present, absent)))


def _missing(grid: Grid, absent: list[Entry], any_found: bool) -> list[Problem]:
    headers = listing(f"“{header[:40]}”" for header in grid.headers)
    if not any_found:
        needed = listing(f"“{each.label}”" for each in [each for each in absent if each.required] or absent)
        raise InputError(f"No column is known: the headers read {headers}. Put a row with {needed} above the values.")
    return [
        Problem(f"is missing. The headers are {headers}.", place=f"Column “{each.label}”")
        for each in absent
        if each.required and not each.nullable
    ]


def _column_notes(grid: Grid, found: dict[str, int], present: list[Entry], absent: list[Entry]) -> list[str]:
    notes = []
    renamed = [
        f"“{header[:60]}” as “{each.label}”"
        for each in present
        if not normalise(header := grid.headers[found[each.name]]).startswith(
            (normalise(each.label), squash(each.name))
        )
    ]
    if renamed:
        notes.append(f"Read {listing(renamed)}.")
    if unknown := [f"“{header[:60]}”" for at, header in enumerate(grid.headers) if at not in found.values()]:
        notes.append(f"Ignored, as the table has no use for them: {listing(unknown)}.")
    if absent:
        notes.append(
            f"Not in the file, so left empty or at the usual value: {listing(f'“{e.label}”' for e in absent)}."
        )
    return notes
