"""The tables that a user fills in: components, their failure causes, pins and today's plan."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..base.fields import Entry, entries, parse_periods, write_periods
from ..base.problems import Problem, refuse
from ..base.records import Data
from ..tables.inputs import InputTable, Row, field_table, filled
from .scenario import ACTIONS, WORK, Cause, Scenario

ACTION_LABELS = {"none": "No work", "service": "Service", "repair": "Repair", "replace": "Replace"}

_FIELDS = entries(Scenario)
_FLAT = field_table(Scenario, "components")
_COMPONENT = Entry(
    "component", "Component", "text", "Its name in the table of components.", required=True, aliases=("part", "item")
)
_CAUSE_COLUMNS = tuple(entries(Cause).values())


def _components(data: Data) -> list[Row]:
    return list(data.get("components") or ())


def _write_components(data: Data, rows: list[Row]) -> Data:
    """The causes have their own table, so each component keeps those of its name."""
    causes = {row.get("name"): row.get("causes") or [] for row in _components(data)}
    written = _FLAT.write(data, rows)
    return {
        **written,
        "components": [{**row, "causes": causes.get(row.get("name"), [])} for row in _components(written)],
    }


def _cause_rows(data: Data) -> list[Row]:
    return [{"component": row.get("name"), **cause} for row in _components(data) for cause in row.get("causes") or ()]


def _write_causes(data: Data, rows: list[Row]) -> Data:
    causes: dict[str, list[Row]] = {_name(row, "name"): [] for row in _components(data)}
    refuse(
        Problem("must be a name in the table of components.", place=f"Failure causes, row {number}, Component")
        for number, row in enumerate(rows, 1)
        if _name(row, "component") not in causes
    )
    for row in rows:
        causes[_name(row, "component")].append(filled(row, _CAUSE_COLUMNS))
    return {**data, "components": [{**row, "causes": causes[_name(row, "name")]} for row in _components(data)]}


def _name(row: Row, column: str) -> str:
    return str(row.get(column) or "").strip()


def _action_columns(actions: Sequence[str]) -> tuple[Entry, ...]:
    choices = {action: ACTION_LABELS[action] for action in actions}
    return (
        _COMPONENT,
        Entry("action", "Action", "choice", "What is done.", required=True, choices=choices, aliases=("work",)),
        Entry("periods", "Periods", "periods", "At the end of these periods, such as 3, 7-9.", aliases=("period",)),
    )


def _action_rows(actions: dict[str, dict[str, Any]] | None) -> list[Row]:
    return [
        {"component": name, "action": action, "periods": write_periods(periods)}
        for name, chosen in (actions or {}).items()
        for action, periods in chosen.items()
        if periods
    ]


def _actions(rows: list[Row], label: str) -> dict[str, dict[str, list[int]]]:
    """Rows of one component and action add up. A row with no periods says nothing."""
    refuse(_row_problems(rows, label))
    actions: dict[str, dict[str, list[int]]] = {}
    for row in rows:
        if periods := parse_periods(row.get("periods") or ""):
            actions.setdefault(_name(row, "component"), {}).setdefault(row["action"], []).extend(periods)
    return actions


def _row_problems(rows: list[Row], label: str) -> Iterator[Problem]:
    for number, row in enumerate(rows, 1):
        try:
            periods = parse_periods(row.get("periods") or "")
        except ValueError as error:
            yield Problem(str(error), place=f"{label}, row {number}, Periods")
            continue
        for column in ("component", "action"):
            if periods and not _name(row, column):
                yield Problem("needs a value.", place=f"{label}, row {number}, {column.capitalize()}")


def _write_pins(data: Data, rows: list[Row]) -> Data:
    return {**data, "pinned": _actions(rows, _FIELDS["pinned"].label) or None}


def _write_plan(data: Data, rows: list[Row]) -> Data:
    return {**data, "plan": {"actions": _actions(rows, _FIELDS["plan"].label)} if rows else None}


TABLES = (
    InputTable(_FLAT.name, _FLAT.label, _FLAT.help, _FLAT.columns, _FLAT.rows, _write_components, _FLAT.most_rows),
    InputTable(
        "causes",
        "Failure causes",
        "Optional. Where a component has causes, they set the age left after a service and after a repair.",
        lambda _: (_COMPONENT, *_CAUSE_COLUMNS),
        _cause_rows,
        _write_causes,
        most_rows=25_000,
    ),
    InputTable(
        "pinned",
        _FIELDS["pinned"].label,
        _FIELDS["pinned"].help,
        lambda _: _action_columns(ACTIONS),
        lambda data: _action_rows(data.get("pinned")),
        _write_pins,
    ),
    InputTable(
        "plan",
        _FIELDS["plan"].label,
        _FIELDS["plan"].help,
        lambda _: _action_columns(WORK),
        lambda data: _action_rows((data.get("plan") or {}).get("actions")),
        _write_plan,
    ),
)
