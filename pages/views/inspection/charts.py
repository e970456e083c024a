"""The Inspection page's list of dates, and its curves of cost against an input."""

from itertools import groupby

import pandas as pd

from core.base.words import money, percent
from core.inspection import MODEL, Scenario, Visit, calendar_words
from core.modelling.dials import Dial
from core.whatif.sweep import Point
from pages.ui import theme
from pages.ui.charts import curve_figure, curve_summary
from pages.ui.theme import Chart

POLICIES = {"fixed": "Best calendar", "adaptive": "Adaptive dates"}
MOST_CALENDARS_TOLD = 4


def date_list(scenario: Scenario, visits: list[Visit]) -> pd.DataFrame:
    """What to staff and stock for. The decision table has the rules."""
    timeline = scenario.timeline
    columns = {"Inspection": [timeline.name(visit.period) for visit in visits]}
    if scenario.policy == "adaptive":
        columns["Chance it is due"] = [percent(round(visit.chance, 9)) for visit in visits]
    columns["Chance of maintenance"] = [percent(round(visit.maintenance_chance, 9)) for visit in visits]
    return pd.DataFrame(columns)


def cost_curve(title: str, scenario: Scenario, dial: Dial, points: list[Point]) -> Chart:
    """With a calendar, only changes of its dates are marked: those of the maintenance rules would drown them."""
    fixed = scenario.policy == "fixed"
    figure = curve_figure(MODEL, scenario, dial, points, "cost", mark_changes=not fixed)
    solved = [(point.result.plan.calendar, point) for point in points if point.result and point.result.plan]
    if not fixed or not solved:
        return Chart(title, figure, curve_summary(MODEL, scenario, dial, points, "cost"))
    starts = [next(alike) for _, alike in groupby(solved, lambda pair: pair[0])]
    figure.add_scatter(
        x=[point.value for _, point in starts[1:]],
        y=[point.figure("cost") for _, point in starts[1:]],
        name="The calendar changes",
        mode="markers",
        marker={"color": theme.ORANGE, "symbol": "diamond", "size": 12},
        hoverinfo="skip",
    )
    figure.update_layout(showlegend=True)
    first, last = (money(point.figure("cost") or 0, scenario.currency) for _, point in (solved[0], solved[-1]))
    if len(starts) == 1:
        turns = "The best calendar stays the same."
    elif len(starts) > MOST_CALENDARS_TOLD:
        turns = f"The best calendar changes {len(starts) - 1} times: point at the curve to read each one."
    else:
        turns = " ".join(
            f"{'By' if index else 'At'} {dial.show(point.value, scenario)}, inspect {calendar_words(scenario, dates)}."
            for index, (dates, point) in enumerate(starts)
        )
    return Chart(title, figure, f"Over this range the expected cost goes from {first} to {last}. {turns}")
