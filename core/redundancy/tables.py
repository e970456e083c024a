"""The tables that a user fills in: the subsystems, and today's design."""

from ..base.fields import entries
from ..base.records import Data
from ..tables.inputs import InputTable, Row, field_table, filled, flat_columns
from .scenario import MOST_ROWS, Plan, Scenario

_COLUMNS = flat_columns(entries(Plan)["design"])


def _plan_rows(data: Data) -> list[Row]:
    design = (data.get("plan") or {}).get("design") or ()
    return [{column.name: row.get(column.name) for column in _COLUMNS} for row in design]


def _write_plan(data: Data, rows: list[Row]) -> Data:
    return {**data, "plan": {"design": [filled(row, _COLUMNS) for row in rows]} if rows else None}


TABLES = (
    field_table(Scenario, "subsystems"),
    InputTable(
        "plan",
        "Today's plan",
        "The units that each subsystem has now, and its share of the repair resources. Leave it empty for a new plant.",
        lambda _: _COLUMNS,
        _plan_rows,
        _write_plan,
        MOST_ROWS,
    ),
)
