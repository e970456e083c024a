"""Where the money goes, and how the components fail."""

import math
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from core.base.fields import MONEY
from core.base.words import count, heading, listing, number, percent, spoken_time
from core.maths.weibull import cumulative_hazard
from core.plant.actions import Review, about
from core.plant.cells import Row, component_rows
from core.plant.ranking import JackKnife, Loss, Measure, asset_losses, component_losses, jack_knife, measures, ranked
from core.plant.register import YEAR, Register
from pages.ui import theme
from pages.ui.canvas import Canvas
from pages.ui.markup import label
from pages.ui.theme import Chart

MOST_BARS = 10
MOST_NAMED = 3
MOST_UNITS = 20
_MEASURES = {"money": "Money", "downtime": "Downtime", "count": "Failures"}
_KINDS = {
    "both": ("Chronic and acute", theme.RED, "diamond"),
    "chronic": ("Chronic: fails often", theme.BLUE, "square"),
    "acute": ("Acute: takes long", theme.ORANGE, "triangle-up"),
    "neither": ("Neither", theme.GREY, "circle"),
}


def show_costs(register: Register, canvas: Canvas) -> None:
    place, offered = st.container(), measures(register)
    with st.container(horizontal=True):
        options: dict[str, Any] = {"required": True, "persist_state": "page"}
        by = st.segmented_control(
            "Rank by", offered, default=offered[0], format_func=_MEASURES.__getitem__, key="plant-measure", **options
        )
        of = st.segmented_control("Of", ["Components", "Assets"], default="Components", key="plant-ranked", **options)
    with place:
        losses = asset_losses(register) if of == "Assets" else component_losses(register)
        canvas.chart(pareto(register, losses, by or offered[0], "asset" if of == "Assets" else "component"))
    canvas.chart(by_month(register))


def show_failures(register: Register, found: Review, jobs: pd.DataFrame | None, canvas: Canvas) -> None:
    losses = ranked(component_losses(register), measures(register)[0])
    if knife := jack_knife(losses):
        canvas.chart(jack_knife_chart(knife))
    names = [loss.name for loss in losses]
    name = st.selectbox("Look closer at", names, key="plant-component", width=400, persist_state="page")
    row = next(row for row in component_rows(register) if row.name == name)
    if jobs is None:
        st.caption("Links and saved registers hold no orders. Upload the export to see this component's history.")
    elif len(own := jobs[jobs["component"] == name]):
        canvas.chart(history(register, name, own))
    if row.fit:
        advised = next((action.advice.interval for action in found.actions if action.row.name == name), None)
        canvas.chart(life(register, row, advised))
    else:
        st.caption("It has too little history for a fit.")


def pareto(register: Register, losses: list[Loss], measure: Measure, noun: str) -> Chart:
    losses, currency = ranked(losses, measure), register.currency
    shown, amounts = losses[:MOST_BARS], np.array([getattr(loss, measure) for loss in losses])
    shares = amounts.cumsum() / (amounts.sum() or 1)
    axis, series = {
        "money": (
            heading("Cost of failures in a year", MONEY, "day", currency),
            [("Repairs", "repairs", 1, theme.RED), ("Lost output", "lost_output", 1, theme.ORANGE)],
        ),
        "downtime": ("Downtime of failures in a year (hours)", [("Downtime (hours)", "downtime", 24, theme.ORANGE)]),
        "count": ("Failures in a year", [("Failures", "count", 1, theme.RED)]),
    }[measure]
    figure = theme.new_figure(axis, "", min(theme.rows_height(len(shown)), 340), barmode="stack")
    figure.update_yaxes(theme.name_axis([loss.name for loss in shown], 24, 1))
    for index, (title, name, factor, colour) in enumerate(series):
        if any(values := [factor * getattr(loss, name) for loss in shown]):
            hover = [f"{label(loss.name)}<br>{title}: {number(x)}" for loss, x in zip(shown, values, strict=True)]
            style = {"orientation": "h", "marker": theme.fill(colour, index), "hoverinfo": "text"}
            figure.add_bar(x=values, y=list(range(len(shown))), name=title, hovertext=hover, **style)
    ends = series[0][2] * amounts[: len(shown)]
    figure.update_xaxes(range=[0, 1.2 * ends.max() or 1])
    for place, (end, share) in enumerate(zip(ends, shares, strict=False)):
        figure.add_annotation(x=end, y=place, text=percent(round(share, 2)), showarrow=False, xanchor="left")
    few = min(int(np.searchsorted(shares, 0.795)) + 1, len(losses))
    summary = (
        f"“{losses[0].name}” is {percent(round(shares[0], 2))} of the whole, and {few:,} of "
        f"{count(len(losses), noun)} make 80 %. The figure beside a bar is the running share."
        if amounts.any()
        else "Nothing failed."
    )
    columns = [f"{title} in a year" for title, *_ in series]
    rows = [(loss.name, *(factor * getattr(loss, name) for _, name, factor, _ in series)) for loss in losses]
    table = pd.DataFrame(rows, columns=[noun.capitalize(), *columns]).assign(**{"Running share": shares})
    return Chart(f"The {noun}s whose failures weigh most", figure, summary, table)


def by_month(register: Register) -> Chart:
    months, price, currency = register.months, 24 * (register.downtime_cost or 0.0), register.currency
    costs = {
        "Repairs": ([month.cost_of_failures for month in months], theme.RED),
        "Lost output": ([price * (month.downtime or 0) for month in months], theme.ORANGE),
        "Other orders": ([round((month.cost or 0) - month.cost_of_failures, 6) for month in months], theme.BLUE),
    }
    series = {title: each for title, each in costs.items() if any(each[0])}
    priced, names = bool(series), [month.month for month in months]
    series = series or {"Failures": ([float(month.failures) for month in months], theme.RED)}
    axis = heading("Cost", MONEY, "day", currency) if priced else "Failures"
    figure = theme.new_figure("", axis, 300, barmode="relative", showlegend=priced)
    for index, (title, (values, colour)) in enumerate(series.items()):
        hover = [f"{name}<br>{title}: {number(value)}" for name, value in zip(names, values, strict=True)]
        style = {"marker": theme.fill(colour, index), "hovertext": hover, "hoverinfo": "text"}
        figure.add_bar(x=[f"{name}-15" for name in names], y=values, name=title, **style)
    totals = np.sum([values for values, _ in series.values()], axis=0)
    usual, worst = (
        about(amount, currency) if priced else count(amount, "failure") for amount in (np.median(totals), totals.max())
    )
    summary = f"A usual month has {usual}. The worst was {pd.Timestamp(names[totals.argmax()]):%B %Y}, with {worst}."
    table = pd.DataFrame({"Month": names, **{title: values for title, (values, _) in series.items()}})
    return Chart("Cost by month" if priced else "Failures by month", figure, summary, table)


def jack_knife_chart(knife: JackKnife) -> Chart:
    figure = theme.new_figure("Failures in a year", "Downtime of a failure (hours)", showlegend=True)
    worst = ranked(knife.losses, "downtime")[:MOST_NAMED]
    for kind, (title, colour, symbol) in _KINDS.items():
        if losses := [loss for loss in knife.losses if knife.kind(loss) == kind]:
            hours = [24 * loss.downtime / loss.count for loss in losses]
            hover = [
                f"{label(loss.name)}<br>{count(loss.count, 'failure')} a year, {number(time)} h each"
                for loss, time in zip(losses, hours, strict=True)
            ]
            figure.add_scatter(
                x=[loss.count for loss in losses],
                y=hours,
                name=title,
                mode="markers+text",
                text=[label(loss.name, 20) if loss in worst else "" for loss in losses],
                textposition="top left",
                textfont={"size": 11},
                cliponaxis=False,
                marker={"color": colour, "symbol": symbol, "size": 10},
                hovertext=hover,
                hoverinfo="text",
            )
    ticks = [step * 10.0**power for power in range(-3, 7) for step in (1, 2, 5)]
    axis = {"type": "log", "tickvals": ticks, "ticktext": [number(tick) for tick in ticks]}
    figure.update_xaxes(axis).update_yaxes(axis)
    line = {"color": theme.GREY, "dash": "dot", "width": 2}
    figure.add_vline(knife.chronic_above, line=line).add_hline(24 * knife.acute_above, line=line)
    both = [f"“{loss.name}”" for loss in knife.losses if knife.kind(loss) == "both"]
    summary = (
        f"The lines are the averages: {count(float(f'{knife.chronic_above:.2g}'), 'failure')} a year, and "
        f"{number(24 * knife.acute_above, 2)} h a failure. Chronic ones call for finding the cause, and acute ones "
        f"for spares and quicker repairs.{f' Both: {listing(both, 5)}.' if both else ''}"
    )
    rows = [(loss.name, loss.count, 24 * loss.downtime / loss.count, knife.kind(loss)) for loss in knife.losses]
    table = pd.DataFrame(rows, columns=["Component", "Failures in a year", "Downtime of a failure (hours)", "Kind"])
    return Chart("Which fail often, and which take long", figure, summary, table)


def history(register: Register, name: str, jobs: pd.DataFrame) -> Chart:
    failed = jobs["meaning"] == "failure"
    assets = failed.groupby(jobs["asset"]).sum().sort_values(ascending=False, kind="stable").index.tolist()
    places = jobs["asset"].map({asset: place for place, asset in enumerate(assets[:MOST_UNITS])})
    figure = theme.new_figure("", "", theme.rows_height(min(len(assets), MOST_UNITS), 18), showlegend=True)
    figure.update_yaxes(theme.name_axis(assets[:MOST_UNITS], 20, 1))
    figure.update_xaxes(type="date", range=[register.first_day, register.last_day])
    for title, chosen, colour, symbol in (
        ("Failure", failed, theme.RED, "x"),
        ("Planned", ~failed, theme.BLUE, "circle"),
    ):
        own = jobs[chosen & places.notna()]
        marker = {"color": colour, "symbol": symbol, "size": 8}
        style = {"mode": "markers", "marker": marker, "hoverinfo": "x+name", "cliponaxis": False}
        figure.add_scatter(x=own["date"], y=places[own.index], name=title, **style)
    summary = f"{count(int(failed.sum()), 'failure')} and {count(int((~failed).sum()), 'planned job')}. "
    summary += f"The assets with the most failures come first{f', {MOST_UNITS} of them' * (len(assets) > MOST_UNITS)}."
    return Chart(f"The history of {name}", figure, summary)


def life(register: Register, row: Row, advised: float | None) -> Chart:
    shape, scale, renewed = row.shape or 1.0, row.scale or 1.0, row.after_failure == "new"
    longest = 1.2 * max(row.interval or 0, advised or 0, min(1.3 * scale, YEAR * register.years))
    ages = np.linspace(0, longest, 80)
    wear = cumulative_hazard(ages, shape, scale)
    unit, days = ("months", YEAR / 12) if longest > 120 else ("days", 1.0)
    height = "Chance of having failed (%)" if renewed else "Failures since its overhaul"
    figure = theme.new_figure(f"Age ({unit})", height, 260)
    values = -100 * np.expm1(-wear) if renewed else wear
    figure.add_scatter(x=ages / days, y=values, mode="lines", hovertemplate="%{x:.1f}: %{y:.3~g}<extra></extra>")
    for title, age, other in (("Today", row.interval, advised), ("Advised", advised, row.interval)):
        if age:
            theme.mark_x(figure, age / days, title, "right" if age < (other or 0) else "left")
    spread = math.exp(1.645 * (row.fit.get("shape_doubt") or 0))
    verdict = "It wears out" if shape / spread > 1 else "The export does not show that it wears out"
    bounds = f", probably {number(shape / spread, 2)} to {number(shape * spread, 2)}" if spread > 1 else ""
    summary = (
        f"{verdict}: the shape is {number(shape, 2)}{bounds}, and the typical life is {spoken_time(scale, 'day')}. "
        f"A failed one is taken to be {'replaced' if renewed else 'patched'}."
    )
    return Chart(f"How {row.name} ages", figure, summary)
