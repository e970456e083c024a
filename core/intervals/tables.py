"""The tables of the intervals model: the components, today's intervals and the allowed ones."""

from dataclasses import replace

from ..base.fields import TIME, Entry
from ..base.problems import Problem, refuse
from ..base.records import Data
from ..tables.grid import Grid
from ..tables.inputs import InputTable, Reading, Row, field_table
from ..tables.matching import match_columns
from ..tables.options import ReadOptions
from ..tables.reading import read_rows
from .scenario.inputs import MOST_ALLOWED, MOST_COMPONENTS, NAMES, Scenario

_TODAY = (
    Entry("name", "Component", "text", "As in the table of components.", required=True, aliases=NAMES),
    Entry(
        "interval",
        "Interval",
        help="The age at which it gets planned work. Empty if it runs to failure.",
        unit=TIME,
        nullable=True,
        aliases=("today's interval", "current interval", "frequency", "PM interval", "every"),
        limits={"gt": 0},
    ),
)
_INTERVAL = _TODAY[1]
_ALLOWED = (
    Entry(
        "interval",
        "Interval",
        help="One that your system can schedule.",
        unit=TIME,
        required=True,
        aliases=("allowed interval", "frequency"),
        limits={"gt": 0},
    ),
)


def _today_rows(data: Data) -> list[Row]:
    intervals = (data.get("plan") or {}).get("intervals") or {}
    return [{"name": name, "interval": interval} for name, interval in intervals.items()]


def _write_today(data: Data, rows: list[Row]) -> Data:
    names = [str(row.get("name") or "").strip() for row in rows]
    first = {name: at for at, name in reversed(list(enumerate(names)))}
    refuse(
        Problem(
            f"repeats row {first[name] + 1}. Give each component one row." if name else "needs a value.",
            place=f"Today's plan, row {at + 1}, Component",
        )
        for at, name in enumerate(names)
        if not name or first[name] != at
    )
    return _with_plan(data, {name: row.get("interval") for name, row in zip(names, rows, strict=True)})


def _write_components(data: Data, rows: list[Row]) -> Data:
    return _with_plan(_FLAT.write(data, rows), (data.get("plan") or {}).get("intervals") or {})


def _with_plan(data: Data, intervals: Data) -> Data:
    """Today's plan guards the advice, so deleting one component must not cost the others theirs.

    A component whose entry is misspelt is then not listed, which the answer's notes say.
    """
    names = {str(row.get("name") or "").strip() for row in data.get("components") or ()}
    if len(names) == len(intervals) == 1:
        # The calculator's one component was renamed.
        intervals = dict(zip(names - {""}, intervals.values(), strict=False))
    kept = {name: interval for name, interval in intervals.items() if name in names}
    return {**data, "plan": {"intervals": kept} if kept else None}


def _read_components(grid: Grid, options: ReadOptions, data: Data) -> Reading:
    """A list of components often has today's intervals beside them."""
    columns, time_unit = (*_FLAT.columns(data), _INTERVAL), data.get("time_unit") or ""
    if _INTERVAL.name not in match_columns(grid.headers, columns, time_unit)[0]:
        return read_rows(grid, columns[:-1], options, time_unit)
    reading = read_rows(grid, columns, options, time_unit)
    today = [{"name": row["name"], "interval": row.pop("interval")} for row in reading.rows]
    note = "The intervals are now today's plan. An empty one was read as running to failure."
    return replace(reading, notes=(*reading.notes, note), tables={"plan": today})


_FLAT = field_table(Scenario, "components")
COMPONENTS = replace(_FLAT, write=_write_components, read=_read_components)
TODAY = InputTable(
    "plan",
    "Today's plan",
    "The intervals that you keep today. Leave the interval empty for a component that runs to failure.",
    lambda _: _TODAY,
    _today_rows,
    _write_today,
    MOST_COMPONENTS,
)
ALLOWED = InputTable(
    "allowed_intervals",
    "Allowed intervals",
    "The only intervals that your maintenance system uses, besides none at all. Leave it empty to allow any.",
    lambda _: _ALLOWED,
    lambda data: [{"interval": interval} for interval in data.get("allowed_intervals") or ()],
    lambda data, rows: {**data, "allowed_intervals": [row.get("interval") for row in rows] or None},
    MOST_ALLOWED,
)
