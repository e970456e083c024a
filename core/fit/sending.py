"""Fitted values into a model's inputs. Everything else is kept, and the notes say what changed."""

import copy
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..base.problems import InputError
from ..base.records import Data
from ..base.words import count, duration, listing
from ..modelling.model import Model
from ..tables.headers import squash
from .estimators.powerlaw import exp
from .estimators.transitions import chances, over_intervals
from .reading.log import length_in_hours
from .results import Fit, Report
from .vocabulary import name_key

Unmatched = Literal["add", "replace", "leave"]
"""What becomes of fits that match no row: they join the rows, they and the matched are the only rows, or nothing."""

STAND_IN = "with stand-in costs"
_NOT_BORROWED = ("option", "age", "max_age", "on_hand", "max_stockout", "state", "sensitivity")
"""These describe one item, so a new row takes their defaults."""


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


def row_titles(model: Model[Any, Any], data: Data) -> list[str]:
    """Rows that share a name are told apart by their option."""
    rows = data.get(model.tables[0].name) or ()
    return [f"{row.get('name') or ''}{f' ({option})' if (option := row.get('option')) else ''}".strip() for row in rows]


def usable_fits(report: Report, model: Model[Any, Any]) -> list[Fit]:
    if model.name == "inspection":
        return [fit for fit in report.fits if fit.status == "fitted"]
    return [fit for fit in report.fits if _values(fit, model.name, 1.0)]


def match_rows(report: Report, model: Model[Any, Any], data: Data, chosen: Mapping[str, str]) -> dict[str, list[int]]:
    """The rows of each usable fit, by the title `chosen` for it or its own name. A group's name means all its units."""
    rows, titles = data.get(model.tables[0].name) or (), row_titles(model, data)
    namesakes = Counter(row.get("name") for row in rows)
    places: list[dict[str, list[int]]] = [{}, {}, {}, {}]
    for at, (row, title) in enumerate(zip(rows, titles, strict=True)):
        alone = row.get("name") if namesakes[row.get("name")] == 1 else None
        for place, key in zip(
            places, (title, squash(title), squash(alone or ""), squash(row.get("group") or "")), strict=True
        ):
            place.setdefault(key, []).append(at)
    matches: dict[str, list[int]] = {fit.name: [] for fit in usable_fits(report, model)}
    free = set(range(len(rows)))
    for closeness, place in enumerate(places):
        for name in sorted(matches, key=lambda name: name not in chosen):
            key = squash(chosen.get(name, name)) if closeness else chosen.get(name, name)
            if key and not matches[name]:
                matches[name] = [at for at in place.get(key, ()) if at in free]
                free -= set(matches[name])
    return matches


def send(
    report: Report,
    model: Model[Any, Any],
    data: Data,
    factor: float,
    unmatched: Unmatched = "add",
    chosen: Mapping[str, str] | None = None,
) -> Sent:
    """`factor` turns the log's times into the model's. Inspection takes the first usable fit."""
    fits, data = usable_fits(report, model), copy.deepcopy(data)
    if not fits:
        raise InputError(f"No fit has the values that {model.title} needs.")
    if report.kind == "hazard" and not report.grades.names:
        raise InputError("Condition needs graded readings. Set bands that turn the measurements into grades.")
    if model.name == "inspection":
        notes = list(_fill_states(fits[0], data, factor))
    else:
        notes = list(_fill_rows(report, model, data, factor, unmatched, chosen or {}))
    if factor != 1:
        one, other = (1, factor) if factor > 1 else (1 / factor, 1)
        notes.append(
            f"Times were converted: {duration(one, report.time_unit)} to {duration(other, data['time_unit'])}."
        )
    if report.dated:
        notes.append("The log counts calendar time, so the values hold while the machines run as much as they did.")
    return Sent(data, tuple(notes))


def _values(fit: Fit, model: str, factor: float) -> Data:
    """The cells of a row. Where nothing failed, the cautious limit stands in for the rate."""
    values = fit.values
    if model in ("schedule", "condition"):
        if fit.status != "fitted":
            return {}
        extra = {"sensitivity": values["sensitivity"]} if "sensitivity" in values else {}
        return {"shape": values["shape"], "scale": values["scale"] * factor, **extra}
    rate = fit.bounds["failure_rate"][1] if fit.status == "bound" else values.get("failure_rate")
    if not rate:
        return {}
    if model == "spares":
        return {"failure_rate": rate / factor}
    return {"mtbf": factor / rate, **({"mttr": values["mttr"] * factor} if values.get("mttr") else {})}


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
        yield f"From your log, with all other inputs kept: {_quoted(titles[at] for at in sorted(filled))}."
    if new:
        yield _borrow(model, data, [fits[name] for name in new], factor)
        filled |= dict(enumerate((fits[name] for name in new), len(titles)))
    if left := [name for name in strays if name not in new]:
        yield f"Not sent, as no single row has that name: {_quoted(left)}."
    if hopeless := [name for name in fits if name not in matches]:
        yield f"Not sent, for lack of a fit: {_quoted(hopeless)}."
    for at, fit in filled.items():
        rows[at] |= _values(fit, model.name, factor)
    pairs = [(rows[at], fit) for at, fit in sorted(filled.items())]
    if others := [title for at, title in enumerate(titles) if at not in filled]:
        yield f"Not in your log, so {'removed' if unmatched == 'replace' else 'left as they were'}: {_quoted(others)}."
    if others and unmatched == "replace":
        data |= {table: [row for row, _ in pairs], "plan": None}
        if len(new) == len(pairs):
            data["name"] = f"Your log, {STAND_IN}"
    if model.name == "condition":
        yield from _settle_condition(report, data, pairs, factor)
    elif model.name == "schedule":
        yield from _settle_schedule(data, pairs, factor)
    else:
        yield from _rate_cautions(model, [fit for _, fit in pairs])


def _borrow(model: Model[Any, Any], data: Data, fits: list[Fit], factor: float) -> str:
    """New rows take the first row's costs, so that there is a plan to look at. The scenario's name then says so."""
    table = model.tables[0]
    rows = data[table.name]
    source = rows[0] if rows else {}
    borrowed = {key: value for key, value in source.items() if key not in _NOT_BORROWED}
    for fit in fits:
        own = {"group": fit.name[:200]} if model.name == "condition" else {}
        own |= {"age": fit.values["age"] * factor} if model.name == "schedule" else {}
        rows.append({**copy.deepcopy(borrowed), "name": fit.name[:200], **own})
    added = f"Added from your log: {_quoted(fit.name for fit in fits)}."
    if not source:
        return f"{added} Fill in their costs."
    fitted = set.intersection(*(set(_values(fit, model.name, 1.0)) for fit in fits))
    labels = [
        column.label
        for column in table.columns(data)
        if column.numeric and column.name not in fitted and borrowed.get(column.name)
    ]
    _mark_stand_ins(data)
    return (
        f"{added} A log holds no costs, so these are stand-ins, copied from “{source.get('name')}”: "
        f"{listing(labels, 20)}. Enter your own under “Your data”, and check the sidebar, before you act on the plan."
    )


def _mark_stand_ins(data: Data) -> None:
    """The notes stay behind when a link is sent, but the name goes with it."""
    if STAND_IN not in (name := data.get("name") or "Your log"):
        data["name"] = f"{name[:170]}, {STAND_IN}"


def _settle_schedule(data: Data, pairs: list[tuple[Data, Fit]], factor: float) -> Iterator[str]:
    names = {row.get("name") for row in data["components"]}
    data["pinned"] = {name: pins for name, pins in (data.get("pinned") or {}).items() if name in names} or None
    ages = [
        (row["name"], fit.values["age"] * factor) for row, fit in pairs if row.get("age") != fit.values["age"] * factor
    ]
    if ages:
        told = listing((f"“{name}” {duration(age, data['time_unit'])}" for name, age in ages), 4)
        yield f"Check “Age now”, which was kept. At the end of the log, the usual age was: {told}."
    if len(ages) < len(pairs):
        yield "A new row's “Age now” is its usual age at the end of the log. Make it 0 if you plan from new."
    if doubtful := [row["name"] for row, fit in pairs if fit.bounds.get("shape", (2,))[0] <= 1]:
        yield f"The log gives no evidence that these wear out, so work on them may not pay: {_quoted(doubtful)}."


def _rate_cautions(model: Model[Any, Any], fits: list[Fit]) -> Iterator[str]:
    if unfailed := [fit.name for fit in fits if fit.status == "bound"]:
        yield f"Nothing failed, so the highest failure rate that the log allows was sent for {_quoted(unfailed)}."
    if wearing := [fit.name for fit in fits if fit.bounds.get("shape", (0,))[0] > 1]:
        yield f"{model.title} uses the average rate. These wear out, so old units will fail faster: {_quoted(wearing)}."


def _settle_condition(report: Report, data: Data, pairs: list[tuple[Data, Fit]], factor: float) -> Iterator[str]:
    sizes = Counter(row.get("group") for row in data["units"])
    groups = {group.get("name"): group for group in data.get("groups") or () if sizes[group.get("name")]}
    if fresh := [row["group"] for row, _ in pairs if row.get("group") and row["group"] not in groups]:
        groups |= {name: {"name": name, "load": 1.0, "required": 1} for name in fresh}
        yield "Each new unit is a group of its own, with no partner. Change that in Units and Groups if it has one."
    for name, group in groups.items():
        group["required"] = min(group.get("required") or 1, sizes[name])
    data["groups"] = list(groups.values())
    if len(groups) > 1 and data.get("policy") == "best":
        data["policy"] = "one_limit"
        yield "The best rule works for one group only, so the policy is now one limit for all."
    exponent, loaded = data.get("load_exponent") or 0.0, []
    for row, fit in pairs:
        share = (groups.get(row.get("group"), {}).get("load") or 0) / sizes[row.get("group")]
        if share > 0 and share != 1 and exponent:
            row["scale"] *= exp(np.log(share) * exponent / fit.values["shape"])
            loaded.append(row["name"])
    if loaded:
        yield f"The log already holds the load. Not to count twice, it was taken out of the life of {_quoted(loaded)}."
    if report.kind == "hazard":
        yield from _fill_readings(report, data, list({fit.name: fit for _, fit in pairs}.values()), factor)
    elif sensitive := [row["name"] for row, _ in pairs if row.get("sensitivity")]:
        yield (
            f"The fitted life is an average over all readings, but now stands for the best one: {_quoted(sensitive)}. "
            "That errs on the safe side. A log with readings would settle it."
        )


def _fill_readings(report: Report, data: Data, fits: list[Fit], factor: float) -> Iterator[str]:
    """The model has one set of readings, so the components' moves are pooled."""
    names, interval = report.grades.names, data.get("interval")
    moving = [fit.values for fit in fits if fit.values["transitions"]]
    if not moving:
        yield f"The log has no moves between readings, so those were kept. The sensitivity is for {_quoted(names)}."
        return
    pooled, exact = np.zeros((len(names), len(names))), True
    for values in moving:
        intervals = interval / (values["interval"] * factor) if interval and interval > 0 else 1.0
        matrix, is_exact = over_intervals(np.array(values["transitions"]), intervals)
        pooled += matrix * np.sum(values["moves"], axis=1, keepdims=True)
        exact &= is_exact
    data |= {"readings": [name[:200] for name in names], "transitions": [chances(pooled).tolist()]}
    gaps = listing(dict.fromkeys(duration(values["interval"], report.time_unit) for values in moving))
    yield (
        f"All units now have the log's readings and their chances of moving, whatever a partner reads. They were seen "
        f"over {gaps}, and are set {'' if exact else 'approximately '}for inspections "
        f"{duration(interval or 0, data['time_unit'])} apart. If you change that time, send them again."
    )
    for row in data["units"]:
        if (row.get("state") or 0) >= len(names):
            row["state"] = len(names) - 1
            yield f"The reading of “{row.get('name')}” no longer exists, and is now the worst one."


def _fill_states(fit: Fit, data: Data, factor: float) -> Iterator[str]:
    names, old = fit.values["states"], data.get("states") or [{}]
    if len(old) != len(names):
        # The failed state keeps its place, and the working ones are spread over those there were.
        nearest = [*np.linspace(0, max(len(old) - 2, 0), len(names) - 1).round().astype(int), len(old) - 1]
        data |= {"states": [{**old[at], "name": name} for at, name in zip(nearest, names, strict=True)]}
        data |= {"plan": None, "start_state": 0}
        _mark_stand_ins(data)
        yield (
            f"The log's {len(names)} states replace the {count(len(old), 'state')} there were. Their output, "
            "maintenance cost and maintenance time are stand-ins: enter your own before you act on the plan."
        )
    elif [squash(row.get("name") or "") for row in old] != list(map(squash, names)):
        pairs = listing((f"“{name}” is “{row.get('name')}”" for name, row in zip(names, old, strict=True)), 6)
        yield f"The states were matched by their order: {pairs}."
    means = fit.values["mean_time_to_next"]
    for row, mean in zip(data["states"], means, strict=False):
        row |= {"mean_time_to_next": mean * factor} if mean else {}
    shock = fit.values["mean_time_to_shock"]
    data["mean_time_to_shock"] = shock and shock * factor
    yield f"The mean times in each state and to a sudden failure are now those of “{fit.name}” in your log."
    if unknown := [name for name, mean in zip(names, means, strict=False) if not mean]:
        yield f"The log cannot tell the mean time in {_quoted(unknown)}, which was left as it was. Check it."
    if data.get("transitions") is not None:
        data["transitions"] = None
        yield "The table of chances was removed, since it would override the mean times."


def _quoted(names: Iterable[str]) -> str:
    return listing((f"“{name}”" for name in names), 8)
