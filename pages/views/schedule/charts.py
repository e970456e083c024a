"""The Schedule page's costs, and its curves over crews and budget."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from core.base.dates import Timeline
from core.base.results import Result
from core.base.words import count, money, percent
from core.modelling.dials import Dial
from core.schedule import MODEL, Plan, Scenario, Trace
from core.whatif.sweep import Point
from pages.ui import theme
from pages.ui.charts import cost_bars, cost_breakdown, curve_figure, curve_summary
from pages.ui.markup import label
from pages.ui.theme import Chart
from pages.views.schedule.heatmap import period_names, period_ticks, period_title

MOST_BARS = 12
WEAR = "wear_left"


def plans_compared(scenario: Scenario, plans: Mapping[str, Result[Plan]]) -> Chart:
    """Where the results price the wear left, it tops each bar: or a plan that puts work off would look cheap."""
    if not all(WEAR in result.figures for result in plans.values()):
        return cost_breakdown(MODEL, scenario, plans)
    model = replace(MODEL, costs={**MODEL.costs, WEAR: MODEL.figures[WEAR].label})
    worn = {title: replace(each, costs={**each.costs, WEAR: each.figures[WEAR]}) for title, each in plans.items()}
    chart = cost_breakdown(model, scenario, worn)
    return replace(chart, summary=f"{chart.summary} Each total includes the wear that the plan leaves at the end.")


def cost_by_component(scenario: Scenario, traced: Trace) -> Chart:
    costs = {kind: cells.sum(axis=1) for kind, cells in traced.costs.items()}
    totals = np.sum(list(costs.values()), axis=0)
    dearest = np.argsort(-totals, kind="stable")[:MOST_BARS]
    names = [scenario.components[row].name for row in dearest]
    figure = cost_bars(MODEL, scenario, names, {kind: values[dearest].tolist() for kind, values in costs.items()})
    figure.update_layout(height=420)
    summary = f"{names[0]} costs the most: {money(totals[dearest[0]], scenario.currency)}. "
    summary += "The cost of stopping belongs to no component."
    summary += f" These are the {MOST_BARS} dearest; the CSV has all." if len(totals) > MOST_BARS else ""
    return Chart("Cost by component", figure, summary)


def cost_by_period(scenario: Scenario, traced: Trace) -> Chart:
    names = period_names(scenario)
    costs = {kind: cells.sum(axis=0) for kind, cells in traced.costs.items()} | {"stops": traced.stop_costs}
    totals = np.sum(list(costs.values()), axis=0)
    figure = cost_bars(MODEL, scenario, names, {kind: values.tolist() for kind, values in costs.items()}, "Period")
    figure.update_layout(height=420)
    figure.update_xaxes(title=period_title(scenario), **period_ticks(scenario))
    dearest, timeline = int(totals.argmax()) + 1, Timeline.of_ends(scenario)
    summary = (
        f"The dearest is {'the period to ' if timeline.days else ''}{timeline.words([dearest])}, at "
        f"{money(totals.max(), scenario.currency)}. The average is {money(totals.mean(), scenario.currency)}."
    )
    return Chart("Cost by period", figure, summary)


def crews_curve(scenario: Scenario, dial: Dial, points: list[Point]) -> Chart:
    name = MODEL.objective(scenario) if scenario.objective == "cost" else "downtime"
    figure, shown = curve_figure(MODEL, scenario, dial, points, name, mark_changes=False), MODEL.figures[name]
    figure.update_xaxes(tickvals=[point.value for point in points])
    values = [
        f"{shown.show(value, scenario)} with {count(point.value, 'crew')}"
        for point in points
        if (value := point.figure(name)) is not None
    ]
    summary = f"{shown.label}: {'; '.join(values)}. The crews' own pay is not counted. Each point is a quick search."
    if len(values) < len(points):
        summary = curve_summary(MODEL, scenario, dial, points, name)
    return Chart("What another crew is worth", figure, summary)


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
    if scenario.counts_wear:
        summary += " The curve's plans pay nothing for wear left at the end, so they put off work that yours does."
    return Chart("What more budget buys", figure, summary)
