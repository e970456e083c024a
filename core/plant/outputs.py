"""The register and its actions as CSV tables and as JSON."""

from collections.abc import Sequence

import pandas as pd

from ..base.fields import MONEY, TIME, entries
from ..base.records import VERSION, Data
from ..base.words import heading
from .actions import Review
from .cells import CELLS, SUMS, Sums, asset_rows, component_rows
from .register import NEVER, Register, Typed


def register_json(register: Register, found: Review) -> Data:
    return {
        "version": VERSION,
        "totals": register.totals.model_dump(include={"orders", "failures", "cost", "downtime"}),
        "components": [{**_cells(row, CELLS), **row.fit, "marks": row.marks} for row in component_rows(register)],
        "assets": [_cells(row, SUMS) for row in asset_rows(register)],
        "answer": found.answer,
        "actions": [
            {key: getattr(action.advice, key) for key in ("name", "today", "interval", "saving")}
            | {key: getattr(action, key) for key in ("sureness", "evidence", "cautions")}
            for action in found.actions
        ],
        "changes": register.changes,
        "notes": all_notes(register, found),
    }


def all_notes(register: Register, found: Review) -> list[str]:
    cautions = (f"“{row.name}”: {caution}" for row in register.components for caution in row.cautions)
    return list(dict.fromkeys([*found.warnings, *register.checks, *register.notes, *cautions, *found.gaps]))


def frames(register: Register, found: Review) -> dict[str, pd.DataFrame]:
    """By file stem."""
    return {
        "actions": _actions(register, found),
        "components": _register(register, "Component", component_rows(register), CELLS),
        "assets": _register(register, "Asset", asset_rows(register), SUMS),
    }


def _cells(row: Sums, names: Sequence[str]) -> Data:
    return {name: getattr(row, name) for name in ("name", *names)}


def _register(register: Register, noun: str, rows: Sequence[Sums], names: Sequence[str]) -> pd.DataFrame:
    declared, records = entries(Typed), []
    for row in rows:
        cells = _cells(row, names)
        if "interval" in cells and row.marks["interval"] != "unknown":
            cells["interval"] = cells["interval"] or NEVER
        record = {noun: row.name}
        for entry in (declared[name] for name in names):
            value = cells[entry.name]
            record[heading(entry.label, entry.unit, "day", register.currency)] = entry.choices.get(value, value)
        for mark in ("estimated", "typed"):
            marked = (declared[name].label for name in names if row.marks[name] == mark)
            record[f"{mark.capitalize()} cells"] = "; ".join(marked)
        records.append(record)
    return pd.DataFrame(records, dtype=object)


def _actions(register: Register, found: Review) -> pd.DataFrame:
    """The changes, and then the components that stay as they are."""
    titles = [("Today's interval", TIME), ("Advised interval", TIME), ("Saving in a year", MONEY)]
    columns = ["Component", "Action", *(heading(*title, "day", register.currency) for title in titles)]
    rows = [
        (
            action.row.name,
            action.advice.words.capitalize(),
            action.advice.today or NEVER,
            action.advice.interval or NEVER,
            action.advice.saving,
            action.sureness,
            " ".join([action.evidence, *action.cautions]),
        )
        for action in found.actions
    ]
    kept = [(name, "Keep as it is", None, None, None, None, why) for name, why in found.kept.items()]
    return pd.DataFrame([*rows, *kept], columns=[*columns, "How sure", "Why"], dtype=object)
