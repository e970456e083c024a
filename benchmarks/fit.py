"""Fits: disguised logs, known truths, long and wide logs, files past the limits, and each fit beside SurPyval."""

import importlib
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from benchmarks.measuring import Row, measure
from core.base.problems import InputError
from core.base.uploads import MOST_UPLOAD_BYTES
from core.fit import samples
from core.fit.estimators.hazard import Stretches, fit_hazard
from core.fit.estimators.life import Lives, fit_life
from core.fit.estimators.repairs import Component
from core.fit.estimators.spans import Spans, renewed
from core.fit.estimators.states import fit_states
from core.fit.fitting import fit_log
from core.fit.grades import Grades
from core.fit.kinds import KINDS, MOST_COMPONENTS, MOST_ROWS
from core.tables.writing import csv_bytes
from tests.core.fit.disguises import outcome
from tests.core.fit.simulated import coverage, inspections, late_entries, told_to_wear_out

STATES = ("New", "Worn", "Failed")

Observations = dict[str, np.ndarray]
Makers = dict[str, Callable[[np.random.Generator, int], pd.DataFrame]]
MAKERS: Makers = {
    "repairs": lambda dice, rows: samples.work_orders(dice, {"A": (2.0, 8.0)}, rows // 10 + 1),
    "life": lambda dice, rows: samples.lifetimes(dice, {"A": (2.0, 15_000.0)}, rows).rename(
        columns={"Part": "Component"}
    ),
    "hazard": lambda dice, rows: samples.readings(dice, {"A": (1.8, 1_100.0)}, rows // 6 + 1),
    "states": lambda dice, rows: samples.findings(dice, units=rows // 20 + 1),
}
FOR_THE_PEER = MAKERS | {"states": lambda dice, rows: samples.findings(dice, {"New": 150, "Worn": 60}, rows // 20, 500)}


def made_up(kind: str, rows: int, components: int, makers: Makers = MAKERS) -> pd.DataFrame:
    dice = np.random.default_rng(0)
    unit = {"repairs": "Asset", "life": None}.get(kind, "Unit")
    log = makers[kind](dice, rows)
    log = (log.sort_values(unit, kind="stable") if unit else log).head(rows)
    assert len(log) == rows
    units = log[unit].factorize()[0] if unit else np.arange(rows)
    return log.assign(Component=[f"C{number}" for number in units % components])


def fitted(kind: str, content: bytes) -> str:
    fits = fit_log(kind, content).fits
    return f"{sum(fit.status == 'fitted' for fit in fits):,} of {len(fits):,} fitted"


def refusal(content: bytes) -> str:
    try:
        fit_log("repairs", content)
    except InputError as error:
        return str(error)
    return "accepted"


def observations(kind: str, rows: int) -> Observations:
    """The same arrays for both sides: each span of a unit's age, and what was seen at its two ends."""
    log = made_up(kind, rows, 1, FOR_THE_PEER)
    if kind == "life":
        return {"age": log["Age (hours)"].to_numpy(float), "failed": (log["Status"] == "failed").to_numpy()}
    if kind == "repairs":
        age = (pd.to_datetime(log["Reported"]) - pd.to_datetime(log["Installed"])).dt.total_seconds() / 86_400
        spans = pd.DataFrame({"unit": log["Asset"], "age": age, "failed": log["Order type"] == "Breakdown"})
        spans["last"] = ~spans["unit"].duplicated(keep="last")
        spans = spans[spans["failed"] | spans["last"]]
    elif kind == "hazard":
        spans = pd.DataFrame({"unit": log["Unit"], "age": log["Age (hours)"], "failed": log["Status"] == "failed"})
        spans["entry"] = spans.groupby("unit")["age"].shift()
        spans["before"] = log["Reading"].map(samples.READINGS.index, na_action="ignore").astype(float).shift()
    else:
        days = (pd.to_datetime(log["Date"]) - pd.Timestamp("2023")).dt.days
        spans = pd.DataFrame({"unit": log["Unit"], "age": days, "after": log["State found"].map(STATES.index)})
        spans["entry"] = spans.groupby("unit")["age"].shift()
        spans["before"] = spans["after"].replace(STATES.index("Failed"), 0).shift(fill_value=0)
    spans["unit"] = spans["unit"].factorize()[0]
    return {name: column.to_numpy() for name, column in spans.dropna().items()}


def by_us(kind: str, seen: Observations) -> list[float]:
    """With all bounds, the verdict and the plot's points, none of which the peer is asked for."""
    age, ones = seen["age"], np.ones(len(seen["age"]))
    if kind == "states":
        values = fit_states("", seen["before"], seen["after"], age - seen["entry"], STATES, (0, 0), "day").values
        return [*values["mean_time_to_next"], values["mean_time_to_shock"]]
    failed = seen["failed"]
    if kind == "life":
        fit = fit_life("", Lives(0 * age, age, np.where(failed, age, np.inf), ones), "hour")
    elif kind == "repairs":
        last = seen["last"]
        later = ~np.roll(last, 1)
        old = Spans(np.roll(age, 1) * later, age, 1.0 * failed, ones < 0, ones > 0, last, seen["unit"])
        fit = Component("", (), {"old": old, "new": renewed(old, later)}, last, ones[:0], "day").fit("old")
    else:
        stretches = Stretches(seen["entry"], age, seen["before"], 1.0 * failed, ones)
        fit = fit_hazard("", stretches, 0, Grades(samples.READINGS), "hour", None)
    return [fit.values[key] for key in ("shape", "scale", "sensitivity") if key in fit.values]


def by_surpyval(kind: str, seen: Observations) -> list[float]:
    surpyval, age = importlib.import_module("surpyval"), seen["age"]
    if kind == "states":
        return _states_by_surpyval(seen)
    running = 1 - seen["failed"]
    if kind == "life":
        model = surpyval.Weibull.fit(age, running)
    elif kind == "repairs":
        model = importlib.import_module("surpyval.recurrent").CrowAMSAA.fit(age, seen["unit"], running)
    else:
        model = surpyval.WeibullPH.fit_tvc(
            i=seen["unit"], xl=seen["entry"], xr=age, c=running, Z=seen["before"][:, None]
        )
    scale, shape, *sensitivity = model.params
    return [shape, scale, *sensitivity]


def _states_by_surpyval(seen: Observations) -> list[float]:
    """It cannot share one rate of sudden failure among states. With two working states, ours is the same model."""
    times, states = (
        np.column_stack([seen[one], seen[other]]).ravel() for one, other in (("entry", "age"), ("before", "after"))
    )
    model = importlib.import_module("surpyval.multistate").PanelMultiState
    pairs = np.arange(len(times)) // 2
    wear, shock, either = model.fit(times, states, pairs, transitions=[(0, 1), (0, 2), (1, 2)]).params
    return [1 / wear, 1 / (either - shock), 1 / shock]


def beside_surpyval(kind: str, rows: int) -> Row:
    seen = observations(kind, rows)
    ours, peer = measure(by_us, kind, seen, repeats=3), measure(by_surpyval, kind, seen, repeats=3)
    apart = float(np.abs(np.divide(ours.value, peer.value) - 1).max())
    return Row(
        f"Fit: {kind}, {rows:,} rows already read",
        ours,
        ", ".join(f"{value:.6g}" for value in ours.value),
        peer=f"SurPyval: within {apart:.0e}, {peer.seconds:.3g} s ({peer.seconds / ours.seconds:.1f} × ours)",
        target="the same estimates, no slower",
        met=apart < 1e-4 and ours.seconds <= peer.seconds,
    )


def long_logs(kind: str) -> Iterator[Row]:
    """Ten times the rows over ten times the components should take no more than ten times as long, and a margin."""
    logs = (csv_bytes(made_up(kind, rows, rows // 500)) for rows in (10_000, 100_000))
    short, long = (measure(fitted, kind, log, repeats=2) for log in logs)
    growth = long.seconds / short.seconds
    yield Row(f"Fit: {kind}, 10,000 rows over 20 components", short, short.value)
    yield Row(
        f"Fit: {kind}, 100,000 rows over 200 components",
        long,
        f"{long.value}; {growth:.1f} × the time of 10,000",
        target="10 s and 1 GB; at most 12 × the time",
        met=long.seconds < 10 and long.megabytes < 1000 and growth <= 12,
    )


def wide_export() -> bytes:
    """Work orders among flags, codes, texts, amounts and other dates."""
    dice, log = np.random.default_rng(0), made_up("repairs", 40_000, 80)
    dates = pd.to_datetime(log["Reported"])
    for header in ("Due date", "Changed on", "Created on", "Closed", "Actual start"):
        log[header] = (dates + pd.to_timedelta(dice.integers(600, size=len(log)), "min")).dt.strftime("%Y-%m-%d %H:%M")
    others = (
        lambda: dice.integers(2, size=len(log)),
        lambda: dice.choice(["A1", "B2", "C3", "D4"], len(log)),
        lambda: dice.gamma(2, 40, len(log)).round(1),
        lambda: [f"N{number}" for number in dice.integers(10**5, size=len(log))],
    )
    return csv_bytes(log.assign(**{f"Field {at}": others[at % 4]() for at in range(60 - log.shape[1])}))


def disguised() -> Counter[str]:
    return Counter(outcome(seed)[0] for seed in range(500))


def right_or_not() -> Iterator[Row]:
    run = measure(disguised)
    yield Row(
        "Fit: 500 disguised logs",
        run,
        ", ".join(f"{run.value[verdict]} {verdict}" for verdict in ("right", "asked", "refused", "wrong")),
        target="none wrong; 400 right with no question",
        met=not run.value["wrong"] and run.value["right"] >= 400,
    )
    run = measure(told_to_wear_out, range(20))
    wearing, others = run.value
    yield Row(
        "Fit: 20 made-up plants, renewed components with 30 failures",
        run,
        f"told “wears out”: {sum(wearing)} of {len(wearing)} with a shape of 2 or more, "
        f"{sum(others)} of {len(others)} with 1 or less",
        target="at least 90 %; at most 10 %",
        met=np.mean(wearing) >= 0.9 and np.mean(others) <= 0.1,
    )
    for name, make in (("entry ages", late_entries), ("failures between inspections", inspections)):
        run = measure(coverage, make, 1_000)
        yield Row(
            f"Fit: 1,000 logs of 60 lives with {name}",
            run,
            f"the bounds hold the shape in {100 * run.value[0]:.1f} % and the scale in {100 * run.value[1]:.1f} %",
            target="87 to 93 %",
            met=all(abs(share - 0.9) <= 0.03 for share in run.value),
        )


def rows() -> Iterator[Row]:
    yield from right_or_not()
    run = measure(fitted, "repairs", wide_export())
    yield Row("Fit: repairs, 40,000 rows of 60 columns", run, run.value, target="10 s", met=run.seconds < 10)
    for kind in KINDS:
        yield from long_logs(kind)
    orders = made_up("repairs", MOST_ROWS + 1, MOST_COMPONENTS)
    run = measure(fitted, "repairs", csv_bytes(orders[:MOST_ROWS]))
    yield Row(f"Fit: repairs, {MOST_ROWS:,} rows over {MOST_COMPONENTS:,} components (the limits)", run, run.value)
    for name, content in {"rows": csv_bytes(orders), "size": bytes(MOST_UPLOAD_BYTES + 1)}.items():
        run = measure(refusal, content)
        met = "limit" in run.value and run.seconds < 1
        yield Row(f"Fit: a file past the limit of {name}", run, run.value, target="refused in 1 s", met=met)
    for kind in KINDS:
        yield from (beside_surpyval(kind, size) for size in (300, 3_000))
