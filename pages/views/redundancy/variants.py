"""The Redundancy page's view of other scenarios: more or less protection, looser limits, other failure rates."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import pandas as pd

from core import redundancy
from core.base.fields import FRACTION
from core.base.results import OPTIMAL_GAP, Result
from core.base.words import count, heading, listing, money, number, percent
from core.modelling.dials import Dial
from core.redundancy import MODEL, Plan, Scenario, built, field_label, hours, limit_amount
from core.whatif.sweep import Point
from pages.ui import theme
from pages.ui.charts import curve_figure, money_heading, point_text
from pages.ui.markup import wrapped
from pages.ui.theme import Chart
from pages.views.redundancy.charts import MOST_ROWS, limits_figure, top_rows

SMALL_RISK = 0.05
FEWER_SAME_MORE = (theme.SKY, "#E8E8E4", theme.ORANGE)
RATE_TITLE = "Best units as failure rates change"


def _levels(scenario: Scenario, *results: Result[Plan]) -> dict[str, Result[Plan]]:
    return dict(
        zip(("No protection", f"Yours ({count(scenario.protection, 'overrun')})", "Worst case"), results, strict=True)
    )


def side_by_side(scenario: Scenario, *results: Result[Plan]) -> pd.DataFrame:
    """The answers without protection, with the user's, and for the worst case."""
    figures = {name: figure for name, figure in MODEL.figures.items() if name != "protected_cost"}
    if scenario.objective == "cost":
        figures["protected_cost"] = MODEL.figures["protected_cost"]
    rows = [*(figure.label for figure in figures.values()), *scenario.rows_by_subsystem()]
    columns = {"Result and design": rows}
    for title, result in _levels(scenario, *results).items():
        if result.plan is None:
            columns[title] = [" ".join(limit.message for limit in result.broken), *[""] * (len(rows) - 1)]
        else:
            shown = [figure.show(result.figures[name], scenario) for name, figure in figures.items()]
            columns[title] = [*shown, *MODEL.decisions(scenario, result.plan).values()]
    return pd.DataFrame(columns)


def side_by_side_csv(scenario: Scenario, *results: Result[Plan]) -> pd.DataFrame:
    labels = {name: heading(figure.label, figure.unit, "", scenario.currency) for name, figure in MODEL.figures.items()}
    return pd.DataFrame(
        {
            "Protection": title,
            "Subsystem": row.name,
            "Make": row.option,
            "Units": row.units,
            "Share of repair resources (%)": row.share,
            **{f"System: {text}": result.figures[name] for name, text in labels.items()},
        }
        for title, result in _levels(scenario, *results).items()
        for row in (result.plan.design if result.plan else ())
    )


def _goal_in_words(scenario: Scenario, value: float) -> str:
    return money(value, scenario.currency) if scenario.objective == "cost" else f"{hours(value)} down a year"


def price_of_protection(scenario: Scenario, dial: Dial, points: list[Point]) -> Chart:
    goal = MODEL.objective(scenario)
    figure = curve_figure(MODEL, scenario, dial, points, goal, mark_changes=False).update_yaxes(rangemode="tozero")
    solved = [(point.value, value) for point in points if (value := point.figure(goal)) is not None]
    named = {0.0: "Without protection", float(redundancy.full_protection(scenario)): "In the worst case"}
    sentences = [
        f"{named.get(level) or 'Withstanding ' + count(level, 'overrun')}: {_goal_in_words(scenario, value)}."
        for level, value in solved[:1] + solved[1:][-1:]
    ]
    if failed := [point for point in points if point.reason]:
        sentences.append(f"No design within the limits withstands {count(failed[0].value, 'overrun')}.")
    return Chart("What protection costs", figure, " ".join(sentences))


def risk_by_protection(scenario: Scenario, dial: Dial, points: list[Point]) -> Chart:
    figure = curve_figure(MODEL, scenario, dial, points, "overrun_risk", mark_changes=False)
    figure.update_yaxes(range=[-4, 115])
    risks = [(point.value, risk) for point in points if (risk := point.figure("overrun_risk")) is not None]
    safe = [level for index, (level, _) in enumerate(risks) if all(risk < SMALL_RISK for _, risk in risks[index:])]
    small = percent(SMALL_RISK)
    if safe:
        summary = f"Withstand {count(safe[0], 'overrun')} or more to keep the chance of breaking a limit below {small}."
    else:
        summary = f"No protection that fits the limits keeps the chance of breaking one below {small}."
    if any(later > risk + 0.005 for (_, risk), (_, later) in pairwise(risks)):
        summary += " It rises at times, when a new design comes closer to another limit."
    return Chart("What protection buys", figure, summary)


def looser_limits(scenario: Scenario, result: Result[Plan], loose: Mapping[str, Result[Plan]]) -> Chart:
    """`loose` has the answer with each limit raised alone."""
    goal, names = MODEL.objective(scenario), [field_label(field) for field in loose]
    now = result.figures[goal]
    # The present design still fits, so a worse answer is only a search that was cut short.
    reached = np.array([min(other.figures.get(goal, now), now) for other in loose.values()])
    gains = np.where(now - reached > OPTIMAL_GAP * now, now - reached, 0)
    by_cost = scenario.objective == "cost"
    axis = money_heading("Purchase cost saved", scenario) if by_cost else "Hours of downtime saved a year"
    texts = ["nothing" if not gain else money(gain, scenario.currency) if by_cost else hours(gain) for gain in gains]
    raised = [getattr(redundancy.loosened(scenario, field), field) for field in loose]
    hover = [
        wrapped(f"{name} {limit_amount(scenario, field, limit)}: {_goal_in_words(scenario, value)}")
        for name, field, limit, value in zip(names, loose, raised, reached, strict=True)
    ]
    figure = limits_figure(axis, names).update_xaxes(
        range=[0, 1.5 * gains.max() or 1], showticklabels=bool(gains.any())
    )
    style = {"orientation": "h", "textposition": "outside", "hoverinfo": "text", "marker": {"color": theme.GREEN}}
    figure.add_bar(x=gains, y=list(range(len(names))), text=texts, hovertext=hover, **style)
    if gains.any():
        best = int(gains.argmax())
        summary = (
            f"The {names[best].lower()} holds the design back most: {percent(redundancy.MORE)} more gives "
            f"{_goal_in_words(scenario, reached[best])}, against {_goal_in_words(scenario, now)}."
        )
    else:
        summary = (
            f"No single limit holds the design back: {percent(redundancy.MORE)} more of any one of them buys nothing."
        )
    if max(other.gap or 0 for other in (result, *loose.values())) > OPTIMAL_GAP:
        summary += " Not every design is proven the best, so small savings may be the search's luck."
    columns = {
        "Limit": names,
        "Raised to": raised,
        axis: gains,
        f"Proven gap ({FRACTION})": [other.gap for other in loose.values()],
    }
    return Chart("What a looser limit would buy", figure, summary, pd.DataFrame(columns))


def units_by_failure_rate(scenario: Scenario, dial: Dial, chosen: str | None, points: list[Point]) -> Chart:
    names = list(scenario.rows_by_subsystem())
    units = np.full((len(names), len(points)), np.nan)
    for column, point in enumerate(points):
        if point.result and point.result.plan:
            units[:, column] = [part.units for part in built(point.scenario, point.result.plan)]
    spread = np.nan_to_num(np.fmax.reduce(units, axis=1) - np.fmin.reduce(units, axis=1))
    rows = top_rows([np.inf if name == chosen else change for name, change in zip(names, spread, strict=True)])
    figure = theme.new_figure(f"{dial.label} (× your figure)", "", theme.rows_height(len(rows), 34), showlegend=False)
    figure.update_yaxes(theme.name_axis([names[row] for row in rows], 18))
    ticks = {"tickvals": list(range(len(points))), "ticktext": [number(point.value) for point in points]}
    figure.update_xaxes(ticks, range=[-0.5, len(points) - 0.5], tickangle=0, zeroline=False)
    as_entered = units[rows][:, [redundancy.RATE_FACTORS.index(1)]]
    style = {"zmin": -1, "zmax": 1, "showscale": False, "xgap": 2, "ygap": 2, "hoverinfo": "skip"}
    change = np.where(np.isnan(units[rows]), np.nan, np.sign(np.nan_to_num(units[rows] - as_entered)))
    figure.add_heatmap(z=change, colorscale=FEWER_SAME_MORE, **style)
    y, x = np.indices(units[rows].shape).reshape(2, -1)
    cells, hover = units[rows].ravel(), [point_text(MODEL, scenario, [dial], point, "downtime") for point in points]
    figure.add_scatter(
        x=x,
        y=y,
        mode="text",
        text=[
            "✕" if points[at].reason else "" if np.isnan(cell) else f"{cell:.0f}"
            for at, cell in zip(x, cells, strict=True)
        ],
        textfont={"color": [theme.GREY if np.isnan(cell) else theme.INK for cell in cells]},
        hovertext=[hover[at] for at in x],
        hoverinfo="text",
    )
    table = pd.DataFrame(
        {
            dial.heading(scenario): np.tile([point.value for point in points], len(names)),
            "Subsystem": np.repeat(np.array(names, dtype=object), len(points)),
            "Units": pd.Series(units.ravel()).astype("Int64"),
            "System: Hours down a year": [point.figure("downtime") for point in points] * len(names),
            "Why there is no plan": [point.reason or None for point in points] * len(names),
        }
    )
    return Chart(RATE_TITLE, figure, _rate_summary(names, spread.tolist(), points), table)


def _rate_summary(names: list[str], spread: list[float], points: list[Point]) -> str:
    moving = [name for name, change in zip(names, spread, strict=True) if change]
    summary = "Each cell is the best number of units. "
    if moving:
        summary += f"It changes for {listing(moving, 5)}: orange is more than at your figure, blue is fewer."
    else:
        summary += "It is the same at every rate that has a design."
    if solved := [(point.value, value) for point in points if (value := point.figure("downtime")) is not None]:
        first, last = (f"{hours(value)} at {number(factor)} × the rate" for factor, value in (solved[0], solved[-1]))
        summary += f" Downtime a year goes from {first} to {last}."
    if failed := [point for point in points if point.reason]:
        summary += f" ✕ has no design. At {number(failed[0].value)} ×: {failed[0].reason}"
    if len(names) > MOST_ROWS:
        summary += f" The {MOST_ROWS} subsystems that change most are drawn; the CSV has all."
    return summary
