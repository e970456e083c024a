"""The Schedule page's work list, costs, availability and budget curve."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from core.base.results import Result
from core.base.units import period_noun
from core.base.words import count, listing, money, percent, time_lost
from core.modelling.dials import Dial
from core.schedule import ACTION_LABELS, ACTIONS, MODEL, Plan, Scenario, Trace, trace
from core.whatif.sweep import Point
from pages.ui import theme
from pages.ui.charts import RECOMMENDED, cost_bars, curve_figure, curve_summary
from pages.ui.markup import label
from pages.ui.theme import Chart
from pages.views.schedule.heatmap import period_names, period_title

MOST_BARS = 12


def regular_title(scenario: Scenario, every: int) -> str:
    noun = period_noun(scenario.period_length, scenario.time_unit)
    return f"Replace all every {noun if every == 1 else count(every, noun)}"


def work_list(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    """A row for each stop. The CSV has one for each job."""
    traced, periods = trace(scenario, plan), period_names(scenario)
    names = np.array([component.name for component in scenario.components], dtype=object)
    rows = []
    for stop in np.flatnonzero(traced.actions.any(axis=0)):
        jobs = {action: names[traced.actions[:, stop] == index] for index, action in enumerate(ACTIONS)}
        work = [
            f"{ACTION_LABELS[action]} {listing(jobs[action], 8)}." for action in ACTIONS[:0:-1] if len(jobs[action])
        ]
        cost = traced.stop_costs[stop] + sum(traced.costs[action][:, stop].sum() for action in ACTIONS[1:])
        length = time_lost(traced.stop_time[stop], scenario.time_unit)
        rows.append((periods[stop], " ".join(work), length, money(cost, scenario.currency)))
    return pd.DataFrame(rows, columns=["At the end of", "Work", "Takes", "Costs"])


def cost_by_component(scenario: Scenario, traces: Mapping[str, Trace]) -> Chart:
    costs = {kind: cells.sum(axis=1) for kind, cells in traces[RECOMMENDED].costs.items()}
    totals = np.sum(list(costs.values()), axis=0)
    dearest = np.argsort(-totals, kind="stable")[:MOST_BARS]
    names = [scenario.components[row].name for row in dearest]
    figure = cost_bars(MODEL, scenario, names, {kind: values[dearest].tolist() for kind, values in costs.items()})
    figure.update_layout(height=420)
    summary = f"{names[0]} costs the most: {money(totals[dearest[0]], scenario.currency)}. "
    summary += "The fixed cost of stops belongs to no component."
    summary += f" These are the {MOST_BARS} dearest; the CSV has all." if len(totals) > MOST_BARS else ""
    return Chart("Cost by component", figure, summary)


def cost_by_period(scenario: Scenario, traces: Mapping[str, Trace]) -> Chart:
    traced, names = traces[RECOMMENDED], period_names(scenario)
    costs = {kind: cells.sum(axis=0) for kind, cells in traced.costs.items()} | {"stops": traced.stop_costs}
    totals = np.sum(list(costs.values()), axis=0)
    figure = cost_bars(
        MODEL, scenario, names, {kind: values.tolist() for kind, values in costs.items()}, period_title(scenario)
    )
    figure.update_layout(height=420)
    summary = (
        f"The dearest is {names[int(totals.argmax())]}, at {money(totals.max(), scenario.currency)}. "
        f"The average is {money(totals.mean(), scenario.currency)}."
    )
    return Chart("Cost by period", figure, summary)


def availability(scenario: Scenario, traces: Mapping[str, Trace]) -> Chart:
    figure, names = (
        theme.new_figure(period_title(scenario), "Share of the time running (%)", 300),
        period_names(scenario),
    )
    for index, (title, traced) in enumerate(traces.items()):
        figure.add_scatter(
            x=np.arange(1, scenario.periods + 1),
            y=100 * traced.availability,
            name=title,
            mode="lines+markers",
            line={"color": (theme.RECOMMENDED, theme.TODAY)[index], "dash": theme.DASHES[index]},
            marker={"symbol": theme.SYMBOLS[index]},
            hovertext=[
                label(f"{name}: {percent(share)}") for name, share in zip(names, traced.availability, strict=True)
            ],
            hoverinfo="text+name",
        )
    lows = [
        f"{title}: lowest in {names[int(traced.availability.argmin())]}, at {percent(traced.availability.min())}."
        for title, traced in traces.items()
    ]
    meaning = (
        "Both stops and breakdowns count. The availability index is these values multiplied together: "
        "it ranks plans, and is not the share of the time that the plant runs."
    )
    return Chart("Availability by period", figure, " ".join([*lows, meaning]))


def budget_curve(scenario: Scenario, dial: Dial, points: list[Point], plans: Mapping[str, Result[Plan]]) -> Chart:
    figure = curve_figure(MODEL, scenario, dial, points, "uptime", mark_changes=False)
    for index, (title, result) in enumerate(plans.items()):
        cost, uptime = result.figures["cost"], result.figures["uptime"]
        figure.add_scatter(
            x=[cost],
            y=[100 * uptime],
            name=title,
            mode="markers",
            marker={"symbol": ("star", "square")[index], "size": 13, "color": (theme.ORANGE, theme.TODAY)[index]},
            hovertext=label(f"{title}: {percent(uptime)} for {money(cost, scenario.currency)}"),
            hoverinfo="text",
        )
    low, high = points[0], points[-1]
    theme.mark_x(figure, low.value, "Cheapest plan", "left", 0.9)
    if high is not low:
        theme.mark_x(figure, high.value, "More buys nothing", "right", 0.2)
    if low.result is None or high.result is None:
        summary = curve_summary(MODEL, scenario, dial, points, "uptime")
    else:
        least, most = (money(result.figures["cost"], scenario.currency) for result in (low.result, high.result))
        summary = (
            f"The cheapest plan found costs {least} and runs {percent(low.result.figures['uptime'])} of the time. "
            f"Past {most} money buys nothing: uptime stays at {percent(high.result.figures['uptime'])}. "
            "Each point is a quick search."
        )
    return Chart("What more budget buys", figure, summary)
