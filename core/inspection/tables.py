"""The tables that a user fills in: states, demand, the wear matrix and today's calendar."""

from ..base.fields import Entry, entries, write_periods
from ..base.records import Data
from ..tables.inputs import InputTable, Row, field_table
from ..tables.matrix import matrix_columns, matrix_rows, rows_matrix
from .scenario.inputs import Scenario
from .scenario.plan import MOST_PERIODS, MOST_STATES, Plan

_MATRIX, _PLAN = entries(Scenario)["transitions"], entries(Scenario)["plan"]
_ADOPTED = Entry("rules", "Adopted with it", "text", "Editing this table drops the rules and keeps only the calendar.")


def _names(data: Data) -> list[str]:
    states = data.get("states") or ()
    return [str(state.get("name") or "").strip() or f"State {row}" for row, state in enumerate(states, 1)]


def _write_matrix(data: Data, rows: list[Row]) -> Data:
    return {**data, "transitions": rows_matrix(rows, _names(data), _MATRIX.label) if rows else None}


def _plan_columns(data: Data) -> tuple[Entry, ...]:
    calendar = entries(Plan)["inspect_at"]
    return (calendar, _ADOPTED) if (data.get("plan") or {}).get("rules") else (calendar,)


def _plan_rows(data: Data) -> list[Row]:
    """Rules are too many to edit here. One cell stands for them, so that they can be seen to be there, and cleared."""
    if not (plan := data.get("plan")):
        return []
    row = {"inspect_at": write_periods(plan.get("inspect_at")) or "1"}
    if plan.get("rules"):
        row["rules"] = "Rules for maintenance" if "inspect_at" in plan else "Rules for maintenance and each next date"
    return [row]


def _write_plan(data: Data, rows: list[Row]) -> Data:
    periods = ", ".join(str(row["inspect_at"]) for row in rows if row.get("inspect_at") is not None)
    return {**data, "plan": {"inspect_at": periods} if periods else None}


STATES = field_table(Scenario, "states")
DEMAND = field_table(Scenario, "demand")
MATRIX = InputTable(
    "transitions",
    _MATRIX.label,
    _MATRIX.help,
    lambda data: matrix_columns(_names(data)),
    lambda data: matrix_rows(data.get("transitions"), _names(data)),
    _write_matrix,
    MOST_STATES,
)
PLAN = InputTable("plan", _PLAN.label, _PLAN.help, _plan_columns, _plan_rows, _write_plan, MOST_PERIODS)
