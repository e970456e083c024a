"""A matrix of transition chances as the rows of an input table.

Columns are keyed by position and only labelled with the names, so renaming a state loses nothing.
"""

from collections.abc import Sequence
from typing import Any

from ..base.fields import FRACTION, Entry
from ..base.problems import Problem, refuse
from ..base.words import listing
from .inputs import Row

FROM = "from"


def matrix_columns(names: Sequence[str]) -> tuple[Entry, ...]:
    # A spreadsheet often leaves the corner above the names empty, and the reader calls that "Column A".
    aliases = ("state", "reading", "name", "from state", "from/to", "Column A")
    origin = Entry(
        FROM, "From", "text", "Where the move starts. Each row adds up to 1.", nullable=True, aliases=aliases
    )
    chances = (
        Entry(
            _key(at),
            name,
            help="The chance of ending here. An empty cell is 0.",
            unit=FRACTION,
            default=0.0,
            aliases=(f"to {name}",),
            limits={"ge": 0, "le": 1},
        )
        for at, name in enumerate(names)
    )
    return (origin, *chances)


def matrix_rows(matrix: Sequence[Sequence[Any]] | None, names: Sequence[str]) -> list[Row]:
    """The matrix may be of the wrong size, as it is after a state is added."""
    return [
        {FROM: names[row] if row < len(names) else None}
        | {_key(at): chances[at] if at < len(chances) else None for at in range(len(names))}
        for row, chances in enumerate(matrix or ())
    ]


def rows_matrix(rows: Sequence[Row], names: Sequence[str], label: str) -> list[list[float]]:
    """The matrix in the order of `names`. Raises an InputError whose places begin with `label`.

    Whether the rows add up to 1 is for the scenario to check.
    """
    origins = _origins(rows, names)
    refuse([*_row_problems(rows, origins, names, label), *_cell_problems(rows, names, label)])
    by_origin = dict(zip(origins, rows, strict=True))
    return [[by_origin[row].get(_key(at)) or 0.0 for at in range(len(names))] for row in range(len(names))]


def _key(at: int) -> str:
    return f"to_{at + 1}"


def _origins(rows: Sequence[Row], names: Sequence[str]) -> list[int | None]:
    """The state of each row: by its name, or by its position where no name says otherwise, as after a renaming."""
    if len(rows) == len(names) and all(row.get(FROM) == name for row, name in zip(rows, names, strict=True)):
        return list(range(len(names)))
    loosely = {name.casefold(): at for at, name in enumerate(names)}
    written = [str(row.get(FROM) or "").strip() for row in rows]
    found = [names.index(name) if name in names else loosely.get(name.casefold()) for name in written]
    if len(rows) == len(names) and all(origin in (None, at) for at, origin in enumerate(found)):
        return list(range(len(names)))
    return found


def _row_problems(rows: Sequence[Row], origins: list[int | None], names: Sequence[str], label: str) -> list[Problem]:
    problems = []
    for at, (row, origin) in enumerate(zip(rows, origins, strict=True)):
        place = f"{label}, row {at + 1}, From"
        if origin is None:
            written = f", not “{str(row[FROM])[:40]}”" if row.get(FROM) else ""
            problems.append(Problem(f"must be one of {_quoted(names)}{written}.", place=place))
        elif origins.index(origin) != at:
            problems.append(Problem(f"repeats row {origins.index(origin) + 1}. Keep one row for each.", place=place))
    if missing := [name for at, name in enumerate(names) if at not in origins]:
        problems.append(Problem(f"has no row from {_quoted(missing)}. Add one for each.", place=label))
    return problems


def _cell_problems(rows: Sequence[Row], names: Sequence[str], label: str) -> list[Problem]:
    return [
        Problem(
            f"must be a chance from 0 to 1, not “{str(cell)[:40]}”. Write 40 % as 0.4.",
            place=f"{label}, row {number}, {name}",
        )
        for number, row in enumerate(rows, 1)
        for at, name in enumerate(names)
        if (cell := row.get(_key(at))) is not None and not (isinstance(cell, int | float) and 0 <= cell <= 1)
    ]


def _quoted(names: Sequence[str]) -> str:
    return listing(f"“{name}”" for name in names)
