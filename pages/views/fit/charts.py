"""Charts and tables of fits: the log beside what was fitted to it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from core.base.fields import TIME
from core.base.results import Floats
from core.base.words import heading, number, percent, spoken_time
from core.fit.results import Curve, Fit, Report, Tally
from core.fit.wording import show_bounds, show_value, wear_finding
from pages.ui import theme
from pages.ui.markup import label
from pages.ui.theme import Chart

LOG, FIT = "The log", "The fit"
_PAPER_SHARES = (1e-6, 1e-5, 1e-4, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 0.9, 0.99)
_MOST_BARS = 25
_HEADLINES = ("shape", "scale", "mean_life", "b10_life", "mtbf", "mttr", "sensitivity")
_REPAIRED = {"new": "Replaced", "old": "Patched"}
_COMPARED = {"repairs": ("shape", "mtbf"), "life": ("shape", "mean_life"), "hazard": ("shape", "sensitivity")}


class Shown(NamedTuple):
    label: str
    value: str
    bounds: str
    help: str
    known: bool
    key: str


def figures(report: Report, fit: Fit) -> list[Shown]:
    unit = report.time_unit
    return [
        Shown(
            each.label,
            show_value(each, unit, True),
            show_bounds(each, unit, True),
            each.help,
            each.value is not None,
            each.key,
        )
        for each in fit.quantities()
        if each.key in _HEADLINES or report.kind == "states"
    ]


def figures_table(shown: list[Shown]) -> pd.DataFrame:
    return pd.DataFrame([each[:3] for each in shown], columns=["Figure", "Best fit", "90 % bounds"])


def _wear_word(fit: Fit) -> str:
    if fit.status != "fitted":
        return "Nothing failed" if fit.status == "bound" else "No fit"
    return wear_finding(fit.bounds["shape"]) if "shape" in fit.bounds else "Shape fixed"


def headline(report: Report) -> str:
    if not any("shape" in fit.bounds for fit in report.fits):
        return "What the log says of each component"
    wearing = sum(fit.bounds.get("shape", (0,))[0] > 1 for fit in report.fits)
    return f"The log shows wear-out in {wearing or 'none'} of {len(report.fits):,} components"


def overview(report: Report, fits: list[Fit]) -> pd.DataFrame:
    rows = []
    for fit in fits:
        row = {"Component": fit.name} | ({} if report.kind == "states" else {"Finding": _wear_word(fit)})
        row["Failures"] = f"{fit.failures:,}"
        if report.kind == "repairs":
            row["After a failure"] = _REPAIRED.get(fit.values["after_failure"] if fit.failures else "", "")
        shown = [each for each in figures(report, fit) if report.kind == "states" or each.key in _COMPARED[report.kind]]
        rows.append(row | {each.label: each.value if each.known else each.bounds for each in shown})
    return pd.DataFrame(rows)


def transitions(fit: Fit) -> pd.DataFrame:
    names = fit.values["readings"]
    rows = [[name, *map(percent, chances)] for name, chances in zip(names, fit.values["transitions"], strict=True)]
    return pd.DataFrame(rows, columns=["From", *(f"To {name}" for name in names)])


def check_chart(report: Report, fit: Fit) -> Chart | None:
    """The picture that shows whether the fit follows the log."""
    if fit.curve:
        return (_cumulative_failures if fit.curve.estimate == "Nelson" else _weibull_paper)(fit.curve, report.time_unit)
    if fit.tally and report.kind == "hazard":
        return _bars("Failures at each reading, in the log and by the fit", "Failures", fit.tally)
    if fit.tally:
        return _bars("Moves between inspections, in the log and by the fit", "Times seen", fit.tally)
    return None


def _dots_and_line(
    curve: Curve, time_unit: str, y_title: str, heights: Sequence[Floats], hover: list[str]
) -> go.Figure:
    figure = theme.new_figure(heading("Age", TIME, time_unit, ""), y_title, 380)
    text = [label(f"At {spoken_time(age, time_unit)}: {words}") for age, words in zip(curve.ages, hover, strict=True)]
    marker = {"color": theme.BLUE, "size": 7}
    figure.add_scatter(
        x=curve.ages, y=heights[0], name=LOG, mode="markers", marker=marker, hovertext=text, hoverinfo="text"
    )
    line = {"color": theme.ORANGE, "width": 3}
    mode = "lines" if len(curve.ages) > 1 else "markers"
    figure.add_scatter(x=curve.ages, y=heights[1], name=FIT, mode=mode, line=line, hoverinfo="skip")
    return figure


def _curve_table(curve: Curve, time_unit: str, what: str) -> pd.DataFrame:
    age = heading("Age", TIME, time_unit, "")
    return pd.DataFrame({age: curve.ages, f"{what}, log": curve.observed, f"{what}, fit": curve.fitted})


def _weibull_paper(curve: Curve, time_unit: str) -> Chart:
    def height(shares: Floats) -> Floats:
        return np.asarray(np.log(-np.log1p(-np.clip(shares, 1e-15, 1 - 1e-15))))

    pairs = zip(curve.observed, curve.fitted, strict=True)
    hover = [f"{percent(seen)} had failed; the fit says {percent(fitted)}" for seen, fitted in pairs]
    figure = _dots_and_line(curve, time_unit, "Share failed", [height(curve.observed), height(curve.fitted)], hover)
    decades = range(math.floor(math.log10(curve.ages[0])), math.ceil(math.log10(curve.ages[-1])) + 1)
    spread = curve.ages[-1] / curve.ages[0]
    figure.update_xaxes(type="log")
    if spread > 5:
        ticks = [step * 10.0**decade for decade in decades for step in ((1, 2, 5) if spread < 300 else (1,))]
        figure.update_xaxes(tickvals=ticks, ticktext=list(map(number, ticks)))
    ticktext = list(map(percent, _PAPER_SHARES))
    figure.update_yaxes(tickvals=height(np.array(_PAPER_SHARES)), ticktext=ticktext, zeroline=False)
    summary = (
        f"By {spoken_time(curve.ages[-1], time_unit)}, {hover[-1]}. On these axes (Weibull paper) the fit is a "
        f"straight line. Dots ({curve.estimate}) that bend away from it suggest more than one cause of failure."
    )
    return Chart("Share failed by each age", figure, summary, _curve_table(curve, time_unit, "Share failed (0 to 1)"))


def _cumulative_failures(curve: Curve, time_unit: str) -> Chart:
    pairs = zip(curve.observed, curve.fitted, strict=True)
    hover = [f"a unit had failed {number(seen)} times; the fit says {number(fitted)}" for seen, fitted in pairs]
    figure = _dots_and_line(curve, time_unit, "Failures of one unit so far", [curve.observed, curve.fitted], hover)
    figure.update_yaxes(rangemode="tozero")
    summary = (
        f"By {spoken_time(curve.ages[-1], time_unit)}, {hover[-1]}. "
        "A curve that bends upwards means wear, and a straight one a steady rate."
    )
    return Chart(
        "How failures add up with age", figure, summary, _curve_table(curve, time_unit, "Failures of one unit")
    )


def _bars(title: str, what: str, tally: Tally) -> Chart:
    shown = np.sort(np.argsort(-np.maximum(tally.observed, tally.fitted), kind="stable")[:_MOST_BARS])
    names = [tally.labels[at] for at in shown]
    figure = theme.new_figure(what, "", theme.rows_height(len(shown), 36), barmode="group")
    figure.update_yaxes(theme.row_axis([label(name, 30).replace(" → ", "<br>→ ") for name in names]))
    for index, (name, colour, values) in enumerate(
        ((LOG, theme.BLUE, tally.observed), (FIT, theme.ORANGE, tally.fitted))
    ):
        hover = [label(f"{tally.labels[at]}. {name}: {number(values[at])}") for at in shown]
        marker = theme.fill(colour, index)
        figure.add_bar(x=values[shown], orientation="h", name=name, marker=marker, hovertext=hover, hoverinfo="text")
    worst = int(np.argmax(np.abs(tally.observed - tally.fitted) / np.sqrt(tally.fitted + 1)))
    summary = (
        f"Bars of like length mean a good fit. They differ most for “{tally.labels[worst]}”: "
        f"{number(tally.observed[worst])} in the log, {number(tally.fitted[worst])} by the fit."
    )
    if len(shown) < len(tally.labels):
        summary += f" The {_MOST_BARS} largest of {len(tally.labels)} are drawn."
    table = pd.DataFrame({"Case": tally.labels, f"{what}, log": tally.observed, f"{what}, fit": tally.fitted})
    return Chart(title, figure, summary, table)
