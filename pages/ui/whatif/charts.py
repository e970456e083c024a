"""The charts of the what-ifs, for any model."""

from collections.abc import Sequence
from string import ascii_uppercase
from typing import Any

import numpy as np
import pandas as pd

from core.base.records import BaseScenario
from core.base.words import count, listing, number
from core.modelling.dials import Dial
from core.modelling.model import Model
from core.whatif.risk import Played, as_it_falls, bad_case
from core.whatif.sweep import Point, decisions_at, sweep_frame
from core.whatif.tornado import CHANGE, swings, tornado_sentence
from pages.ui import theme
from pages.ui.charts import curve_figure, curve_summary, dial_axis, figure_axis, point_text
from pages.ui.theme import Chart

MOST_SWINGS = 12


def sweep_chart(
    model: Model[Any, Any], scenario: BaseScenario, dials: Sequence[Dial], name: str, points: list[Point]
) -> Chart:
    title = f"{model.figures[name].label} as {listing(f'“{dial.label}”' for dial in dials)} varies"
    table = sweep_frame(model, scenario, [dial.heading(scenario) for dial in dials], points)
    if len(dials) == 2:
        return _heatmap(model, scenario, dials, name, points, title.replace(" varies", " vary"))
    summary = curve_summary(model, scenario, dials[0], points, name)
    return Chart(title, curve_figure(model, scenario, dials[0], points, name), summary, table)


def _heatmap(
    model: Model[Any, Any], scenario: BaseScenario, dials: Sequence[Dial], name: str, points: list[Point], title: str
) -> Chart:
    (x_title, x_scale), (y_title, y_scale) = (dial_axis(dial, scenario) for dial in dials)
    z_title, z_scale = figure_axis(model, scenario, name)
    plans: list[dict[str, str]] = []
    marks = []
    for point in points:
        plan = decisions_at(model, point)
        if plan is not None and plan not in plans:
            plans.append(plan)
        marks.append(_letter(plans.index(plan)) if plan is not None else "✕" if point.reason else "")
    values = [point.figure(name) for point in points]
    cells = {
        "x": [point.values[0] * x_scale for point in points],
        "y": [point.values[1] * y_scale for point in points],
    }
    figure = theme.new_figure(x_title, y_title, 440, showlegend=False)
    figure.add_heatmap(
        **cells,
        z=[None if value is None else value * z_scale for value in values],
        colorscale=theme.SCALE,
        reversescale=model.figures[name].better == "higher",
        colorbar=theme.colour_bar(figure, z_title),
        hoverinfo="skip",
        xgap=2,
        ygap=2,
    )
    figure.add_scatter(
        **cells,
        mode="text",
        text=marks,
        textfont={"color": [theme.GREY if value is None else theme.INK for value in values]},
        hovertext=[point_text(model, scenario, dials, point, name) for point in points],
        hoverinfo="text",
    )
    known = [value for value in values if value is not None]
    summary = "No point has a plan."
    if known:
        low, high = (model.figures[name].show(value, scenario) for value in (min(known), max(known)))
        summary = (
            f"{model.figures[name].label} ranges from {low} to {high}, over {count(len(plans), 'different plan')}. "
            "Cells with the same letter have the same plan: point at one to read it."
        )
        summary += " ✕ has no plan." if "✕" in marks else ""
    return Chart(
        title, figure, summary, sweep_frame(model, scenario, [dial.heading(scenario) for dial in dials], points)
    )


def _letter(index: int) -> str:
    """A to Z, then A2 and so on. A number in a cell would be read as its value."""
    rounds, letter = divmod(index, len(ascii_uppercase))
    return f"{ascii_uppercase[letter]}{rounds + 1 if rounds else ''}"


def tornado_chart(model: Model[Any, Any], scenario: BaseScenario, dials: Sequence[Dial], points: list[Point]) -> Chart:
    name = model.objective(scenario)
    title, scale = figure_axis(model, scenario, name)
    found = swings(model, scenario, dials, points)
    moving = [swing for swing in found if swing.size or swing.decisive]
    shown, centre = moving[:MOST_SWINGS], points[0].figure(name) or 0.0
    figure = theme.new_figure(title, "", theme.rows_height(len(shown), 40), barmode="group", showlegend=True)
    names = [swing.dial.label + (" ◆" if swing.decisive else "") for swing in shown]
    figure.update_yaxes(theme.name_axis(names, 20, most_lines=3))
    sides = {"lower": [swing.low for swing in shown], "higher": [swing.high for swing in shown]}
    for index, (side, ends) in enumerate(sides.items()):
        values = [end.figure(name) for end in ends]
        figure.add_bar(
            y=list(range(len(shown))),
            x=[0 if value is None else (value - centre) * scale for value in values],
            base=centre * scale,
            orientation="h",
            name=f"Input {number(100 * CHANGE)} % {side}",
            marker=theme.fill(theme.SERIES[index], index),
            text=["no plan" if end.reason else "" for end in ends],
            textposition="outside",
            cliponaxis=False,
            hovertext=[point_text(model, scenario, [s.dial], end, name) for s, end in zip(shown, ends, strict=True)],
            hoverinfo="text",
        )
    theme.mark_x(figure, centre * scale, "")
    left_out = [dial.label for dial in dials if all(swing.dial is not dial for swing in found)]
    summary = (
        f"{tornado_sentence(found)} ◆ marks such an input."
        if any(s.decisive for s in found)
        else tornado_sentence(found)
    )
    summary += f" The {MOST_SWINGS} largest are drawn; the CSV has all." if len(moving) > MOST_SWINGS else ""
    idle = [swing.dial.label for swing in found if not swing.size and not swing.decisive]
    summary += f" No effect: {listing(idle, 6)}." if idle else ""
    summary += f" Not tried, since they cannot change alone: {listing(left_out, 6)}." if left_out else ""
    table = sweep_frame(model, scenario, ["value"], points[1:])
    table.insert(0, "Input", [dial.heading(scenario) for dial in dials for _ in sides])
    return Chart("What matters most", figure, summary, table)


def spread_chart(
    model: Model[Any, Any], scenario: BaseScenario, played: Played, name: str, budget: float | None
) -> Chart:
    """The chance of passing each value. A histogram would hide the rare bad runs, which are what matters."""
    title, scale = figure_axis(model, scenario, name)
    title = as_it_falls(title)
    figure = theme.new_figure(title, "Chance of more than this (%)", showlegend=True)
    chances = np.arange(100, 0, -0.5)
    table = pd.DataFrame({"Chance of more than this (%)": chances})
    for index, (plan, (_, simulation)) in enumerate(played.items()):
        table[f"{plan}: {title}"] = values = np.percentile(simulation.samples[name], 100 - chances) * scale
        figure.add_scatter(
            x=values,
            y=chances,
            name=plan,
            mode="lines",
            line={"color": (theme.RECOMMENDED, theme.TODAY)[index], "dash": theme.DASHES[index]},
            hovertemplate="More than %{x:,.3~r} in %{y} % of the runs",
        )
    reach = table.iloc[:, 1:].to_numpy()
    if budget is not None and reach.min() <= budget <= reach.max():
        theme.mark_x(figure, budget, "Budget")
    show = model.figures[name].show
    summary = " ".join(
        f"{plan}: typically {show(simulation.summary(name)['p50'], scenario)}; "
        f"one time in twenty, {show(bad_case(model, simulation, name), scenario)} or worse."
        for plan, (_, simulation) in played.items()
    )
    return Chart(f"{as_it_falls(model.figures[name].label)}: what could happen", figure, summary, table)
