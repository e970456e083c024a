"""What else must change in each model once its rows have their fits, and what the user should know of that."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...base.records import Data
from ...base.words import count, duration, listing, quoted
from ...modelling.model import Model
from ...tables.headers import squash
from ..estimators.doubt import Doubt
from ..estimators.powerlaw import exp
from ..estimators.transitions import chances, over_intervals
from ..results import Fit, Report
from .cells import after_failure, planned_jobs
from .examples import mark

Pairs = list[tuple[Data, Fit]]


def settle_intervals(data: Data, pairs: Pairs, factor: float, doubts: Mapping[str, Doubt | None]) -> Iterator[str]:
    yield (
        "Each life comes with its doubt. Few failures are weighed against what is usual, so a shape can differ from "
        "the plain fit's."
    )
    if turned := [row["name"] for row, fit in pairs if row["after_failure"] != after_failure(fit)]:
        yield f"With planned work and the other components weighed in, “After a failure” changed for {quoted(turned)}."
    names, before = {row.get("name") for row in data["components"]}, (data.get("plan") or {}).get("intervals") or {}
    today = {name: interval for name, interval in before.items() if name in names}
    # A log without any planned job may simply not record them.
    records_jobs, found = any(doubt and doubt.habit.jobs for doubt in doubts.values()), []
    for row, fit in pairs:
        doubt = doubts.get(fit.name)
        if records_jobs and doubt and row["name"] not in today and (doubt.habit.median or not doubt.habit.jobs):
            today[row["name"]] = doubt.habit.median and float(f"{doubt.habit.median * factor:.4g}")
            found.append(row["name"])
    data["plan"] = {"intervals": today} if today else None
    if found:
        yield f"Check “Today's plan”, which is the usual age at planned work in the log, for {quoted(found)}."
    if unknown := [row["name"] for row, _ in pairs if row["name"] not in today]:
        yield f"Enter today's interval, so that it is kept unless a change is sure enough to pay: {quoted(unknown)}."


def settle_schedule(data: Data, pairs: Pairs, factor: float) -> Iterator[str]:
    names = {row.get("name") for row in data["components"]}
    data["pinned"] = {name: pins for name, pins in (data.get("pinned") or {}).items() if name in names} or None
    times = [row.get("breakdown_time") for row in data["components"]]
    if data.get("breakdown_time") is None and None not in times:
        data["breakdown_time"] = sum(times) / len(times)
    if renewed := [row["name"] for row, _ in pairs if row["after_failure"] == "new"]:
        yield f"A failure brings a new part, so replacement is the only work planned for {quoted(renewed)}."
    ages = [
        (row["name"], fit.values["age"] * factor) for row, fit in pairs if row.get("age") != fit.values["age"] * factor
    ]
    if ages:
        told = listing((f"“{name}” {duration(age, data['time_unit'])}" for name, age in ages), 4)
        yield f"Check “Age now”, which was kept. At the end of the log, the usual age was: {told}."
    if len(ages) < len(pairs):
        yield "A new row's “Age now” is its usual age at the end of the log. Make it 0 if you plan from new."
    if doubtful := [row["name"] for row, fit in pairs if fit.bounds.get("shape", (2,))[0] <= 1]:
        yield f"The log gives no evidence that these wear out, so work on them may not pay: {quoted(doubtful)}."


def rate_cautions(model: Model[Any, Any], data: Data, fits: list[Fit]) -> Iterator[str]:
    if data.get("supply") == "reordered" and (
        planned := [fit.name for fit in fits if fit.failures and planned_jobs(fit)]
    ):
        yield f"Planned replacements use stock too, so the rate for each machine includes them: {quoted(planned)}."
    if unfailed := [fit.name for fit in fits if fit.status == "bound"]:
        yield f"Nothing failed, so the highest failure rate that the log allows was sent for {quoted(unfailed)}."
    if wearing := [fit.name for fit in fits if fit.bounds.get("shape", (0,))[0] > 1]:
        yield f"{model.title} uses the average rate. These wear out, so old units will fail faster: {quoted(wearing)}."


def settle_condition(report: Report, data: Data, pairs: Pairs, factor: float) -> Iterator[str]:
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
        yield f"The log already holds the load. Not to count twice, it was taken out of the life of {quoted(loaded)}."
    if report.kind == "hazard":
        yield from _fill_readings(report, data, list({fit.name: fit for _, fit in pairs}.values()), factor)
    elif sensitive := [row["name"] for row, _ in pairs if row.get("sensitivity")]:
        yield (
            f"The fitted life is an average over all readings, but now stands for the best one: {quoted(sensitive)}. "
            "That errs on the safe side. A log with readings would settle it."
        )


def _fill_readings(report: Report, data: Data, fits: list[Fit], factor: float) -> Iterator[str]:
    """The model has one set of readings, so the components' moves are pooled."""
    names, interval = report.grades.names, data.get("interval")
    moving = [fit.values for fit in fits if fit.values["transitions"]]
    if not moving:
        yield f"The log has no moves between readings, so those were kept. The sensitivity is for {quoted(names)}."
        return
    if interval is None:
        interval = data["interval"] = moving[0]["interval"] * factor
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


def fill_states(fit: Fit, data: Data, factor: float) -> Iterator[str]:
    names, old = fit.values["states"], data.get("states") or [{}]
    if len(old) != len(names):
        # The failed state keeps its place, and the working ones are spread over those there were.
        nearest = [*np.linspace(0, max(len(old) - 2, 0), len(names) - 1).round().astype(int), len(old) - 1]
        data |= {"states": [{**old[at], "name": name} for at, name in zip(nearest, names, strict=True)]}
        data |= {"plan": None, "start_state": 0}
        mark(data, "with stand-in costs")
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
        yield f"The log cannot tell the mean time in {quoted(unknown)}, which was left as it was. Check it."
    if data.get("transitions") is not None:
        data["transitions"] = None
        yield "The table of chances was removed, since it would override the mean times."
