"""The Inspection page's charts of wear over time, and of cost against an input."""

from itertools import groupby

import numpy as np
from plotly.colors import sample_colorscale

from core.base.results import Floats
from core.base.words import money, percent
from core.inspection import MODEL, Instruction, Scenario, calendar_words
from core.modelling.dials import Dial
from core.whatif.sweep import Point
from pages.ui import theme
from pages.ui.charts import curve_figure, curve_summary
from pages.ui.markup import label
from pages.ui.theme import Chart

POLICIES = {"fixed": "Best calendar", "adaptive": "Adaptive dates"}
MOST_CALENDARS_TOLD = 4


def states_over_time(scenario: Scenario, chances: Floats, steps: list[Instruction]) -> Chart:
    """Stacked with the worst state at the foot, where a small chance is easiest to read."""
    noun, names, periods = scenario.noun, scenario.names, np.arange(1, scenario.periods + 1)
    figure = theme.new_figure(noun.capitalize(), "Chance at the start (%)", 380, barmode="stack", bargap=0.15)
    worn = sample_colorscale(theme.SCALE, np.linspace(0.15, 1, len(names) - 2).tolist())
    for state, colour in reversed(list(enumerate([theme.SKY, *worn, theme.PURPLE]))):
        if chances[:, state].any():
            figure.add_bar(
                x=periods,
                y=100 * chances[:, state],
                name=label(names[state], 24),
                legendrank=state,
                marker=theme.fill(colour, state),
                hovertext=[
                    f"{noun.capitalize()} {period}<br>{label(names[state])}: {percent(chance)}"
                    for period, chance in enumerate(chances[:, state].tolist(), 1)
                ],
                hoverinfo="text",
            )
    inspected = np.bincount([step.period for step in steps], [step.chance for step in steps])
    dates = np.flatnonzero(inspected)
    figure.add_scatter(
        x=dates,
        y=np.full(len(dates), 106),
        name="Inspection",
        mode="markers",
        marker={"color": theme.GREY, "symbol": "triangle-down", "size": 4 + 8 * inspected[dates]},
        hovertext=[f"Chance of an inspection: {percent(min(chance, 1))}" for chance in inspected[dates].round(12)],
        hoverinfo="text",
    )
    figure.update_xaxes(tickformat="d", dtick=1 if scenario.periods <= 12 else None)
    figure.update_yaxes(range=[0, 112])
    worst = int(chances[:, -1].argmax())
    summary = f"The machine is never in the state “{names[-1]}”."
    if chances[worst, -1]:
        summary = f"The chance of “{names[-1]}” is highest in {noun} {worst + 1}, at {percent(chances[worst, -1])}."
    summary += " Each bar is before that period's maintenance."
    if not np.allclose(inspected[dates], 1):
        summary += " A smaller triangle is a less likely inspection."
    return Chart("How worn the machine will be", figure, summary)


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
