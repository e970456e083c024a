"""Fitted values into a model's inputs. What the user entered is kept, and the notes say what changed."""

import copy
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ...base.problems import InputError
from ...base.records import Data
from ...base.words import duration, listing, quoted
from ...modelling.model import Model
from ..estimators.doubt import Doubt
from ..reading.log import length_in_hours
from ..results import Report
from ..vocabulary import name_key
from .cells import doubts_of, first_cells, fitted_cells, usable_fits
from .examples import clear_example, empty_row, example_behind, mark, set_up_words
from .rows import Unmatched, match_rows, row_titles
from .settling import Pairs, fill_states, rate_cautions, settle_condition, settle_intervals, settle_schedule

_TO_ENTER = {
    "intervals": "what a planned job and a failure cost, and how long they stop production,",
    "schedule": "the cost of a failure, and the cost and time of a replacement or of other work,",
    "spares": "their prices, and their lead times if you reorder,",
    "redundancy": "your limits in the sidebar, and their prices",
    "condition": "what a repair and a replacement cost",
}


@dataclass(frozen=True)
class Sent:
    data: Data
    notes: tuple[str, ...]


def time_factor(log_unit: str, model_unit: str) -> float | None:
    """How many of the model's units one of the log's is, if that is known."""
    ours, theirs = length_in_hours(log_unit), length_in_hours(model_unit)
    if ours and theirs:
        return ours / theirs
    return 1.0 if name_key(log_unit).removesuffix("s") == name_key(model_unit).removesuffix("s") else None


def send(
    report: Report,
    model: Model[Any, Any],
    data: Data,
    factor: float,
    unmatched: Unmatched = "add",
    chosen: Mapping[str, str] | None = None,
) -> Sent:
    """`factor` turns the log's times into the model's. Inspection takes the first usable fit.

    The data may come back with empty cells, which the model's page asks for.
    """
    fits, data = usable_fits(report, model), copy.deepcopy(data)
    if not fits:
        raise InputError(f"No fit has the values that {model.title} needs.")
    if report.kind == "hazard" and not report.grades.names:
        raise InputError("Condition needs graded readings. Set bands that turn the measurements into grades.")
    notes = list(_settle_example(model, data, unmatched))
    if model.name == "inspection":
        data["states"] = data.get("states") or [empty_row(model, data) | {"name": n} for n in fits[0].values["states"]]
        notes += fill_states(fits[0], data, factor)
    else:
        notes += list(_fill_rows(report, model, data, factor, unmatched, chosen or {}))
    if factor != 1:
        one, other = (1, factor) if factor > 1 else (1 / factor, 1)
        notes.append(
            f"Times were converted: {duration(one, report.time_unit)} to {duration(other, data['time_unit'])}."
        )
    if report.dated:
        notes.append("The log counts calendar time, so the values hold while the machines run as much as they did.")
    return Sent(data, tuple(notes))


def _settle_example(model: Model[Any, Any], data: Data, unmatched: Unmatched) -> Iterator[str]:
    if (example := example_behind(model, data)) is None:
        return
    if unmatched == "replace":
        clear_example(model, data, example)
        yield f"The example's figures were removed. Check {listing(f'“{each}”' for each in set_up_words(model, data))}."
    else:
        mark(data)
        yield f"All else is still from the example “{example['name']}”. Replace that before you act on the plan."


def _fill_rows(
    report: Report, model: Model[Any, Any], data: Data, factor: float, unmatched: Unmatched, chosen: Mapping[str, str]
) -> Iterator[str]:
    table, fits = model.tables[0].name, {fit.name: fit for fit in report.fits}
    matches, titles = match_rows(report, model, data, chosen), row_titles(model, data)
    rows = data[table] = data.get(table) or []
    taken = {name_key(row.get("name") or "") for row in rows}
    strays = [name for name, found in matches.items() if not found]
    new = [name for name in strays if unmatched != "leave" and name_key(name) not in taken]
    filled = {at: fits[name] for name, found in matches.items() for at in found}
    if not filled and not new:
        raise InputError(f"No name in the log matches one row of {model.title}. Choose the rows, or add new ones.")
    if filled:
        yield f"From your log, with all other inputs kept: {quoted(titles[at] for at in sorted(filled))}."
    if new:
        rows += [empty_row(model, data) | first_cells(fits[name], data, factor) for name in new]
        yield f"Added from your log: {quoted(new)}. Enter {_TO_ENTER[model.name]} under “Your data”."
        filled |= dict(enumerate((fits[name] for name in new), len(titles)))
    if left := [name for name in strays if name not in new]:
        yield f"Not sent, as no single row has that name: {quoted(left)}."
    if hopeless := [name for name in fits if name not in matches]:
        yield f"Not sent, for lack of a fit: {quoted(hopeless)}."
    doubts = doubts_of(report) if model.name == "intervals" else {}
    for at, fit in filled.items():
        rows[at] |= fitted_cells(fit, data, factor, doubts)
    pairs = [(rows[at], fit) for at, fit in sorted(filled.items())]
    if others := [title for at, title in enumerate(titles) if at not in filled]:
        yield f"Not in your log, so {'removed' if unmatched == 'replace' else 'left as they were'}: {quoted(others)}."
    if others and unmatched == "replace":
        data |= {table: [row for row, _ in pairs], "plan": data.get("plan") if model.name == "intervals" else None}
    yield from _settle(report, model, data, pairs, factor, doubts)


def _settle(
    report: Report, model: Model[Any, Any], data: Data, pairs: Pairs, factor: float, doubts: Mapping[str, Doubt | None]
) -> Iterator[str]:
    match model.name:
        case "intervals":
            return settle_intervals(data, pairs, factor, doubts)
        case "condition":
            return settle_condition(report, data, pairs, factor)
        case "schedule":
            return settle_schedule(data, pairs, factor)
    return rate_cautions(model, data, [fit for _, fit in pairs])
