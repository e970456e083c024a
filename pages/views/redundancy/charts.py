"""The Redundancy page's view of one design: its diagram, shares, limits and costs."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from core import redundancy
from core.base.results import RUNS, Result
from core.base.words import count, listing, money, percent, spoken_time
from core.redundancy import MODEL, Plan, Scenario, Subsystem, built, field_label, limit_amount, share_in_words
from pages.ui import theme
from pages.ui.charts import TODAY, cost_bars
from pages.ui.markup import label, wrapped
from pages.ui.theme import Chart

MOST_ROWS = 14
MOST_BLOCKS = 8
ROW_HEIGHT = 50
FULL = 0.999
BLOCKS = {
    "Needed": {"symbol": "square", "size": 23, "color": theme.BLUE},
    "Backup": {"symbol": "circle", "size": 23, "color": theme.SKY},
    "To add": {"symbol": "cross", "size": 25, "color": theme.ORANGE},
}


def top_rows(values: Sequence[float]) -> list[int]:
    """The rows with the highest values, as many as a chart can hold, in their own order."""
    return sorted(np.argsort(-np.array(values), kind="stable")[:MOST_ROWS].tolist())


def _with_losses(scenario: Scenario, plan: Plan) -> tuple[list[Subsystem], list[float]]:
    subsystems = built(scenario, plan)
    return subsystems, [redundancy.subsystem_loss(subsystem, scenario.impact_factor) for subsystem in subsystems]


def _only_some(total: int, which: str) -> str:
    return f" These are the {MOST_ROWS} of {total} subsystems {which}; the CSV has all." if total > MOST_ROWS else ""


def block_diagram(scenario: Scenario, plan: Plan, today: Plan | None) -> Chart:
    """It runs from top to bottom, so that a phone can show it."""
    present = {part.name: part.units for part in built(scenario, today)} if today else {}
    subsystems, losses = _with_losses(scenario, plan)
    shown = [subsystems[row] for row in top_rows(losses)]
    figure = theme.new_figure(height=45 + ROW_HEIGHT * len(shown), showlegend=True)
    reach = max(min(max(subsystem.units for subsystem in shown), MOST_BLOCKS) / 2, 2.5)
    figure.update_xaxes(visible=False, range=[-reach, reach])
    figure.update_yaxes(theme.name_axis([subsystem.name for subsystem in shown], 18))
    wires: list[tuple[float | None, float | None]] = []
    blocks: dict[str, list[tuple[float, int, str, str]]] = {kind: [] for kind in BLOCKS}
    for row, subsystem in enumerate(shown):
        groups = _blocks(subsystem, present.get(subsystem.name, subsystem.units))
        places = (np.arange(len(groups)) - (len(groups) - 1) / 2).tolist()
        lines = [((0, row + 0.5 * side), (0, row + 0.36 * side)) for side in (-1, 1)]
        lines += [((places[0], row + 0.36 * side), (places[-1], row + 0.36 * side)) for side in (-1, 1)]
        lines += [((place, row - 0.36), (place, row + 0.36)) for place in places]
        wires += [point for line in lines for point in (*line, (None, None))]
        hover = wrapped(
            f"{subsystem.name}: {redundancy.units_in_words(subsystem)}, of which {subsystem.required} must run"
        )
        for place, (kind, text) in zip(places, groups, strict=True):
            blocks[kind].append((place, row, text, hover))
    x, y = zip(*wires, strict=True)
    figure.add_scatter(
        x=x, y=y, mode="lines", line={"color": theme.GREY, "width": 1.5}, hoverinfo="skip", showlegend=False
    )
    for kind, found in blocks.items():
        if found:
            _add_blocks(figure, kind, found, BLOCKS[kind])
    units, needed = (sum(getattr(part, name) for part in subsystems) for name in ("units", "required"))
    summary = (
        f"{count(units, 'unit')}, including {count(units - needed, 'backup')}. Units side by side cover for each "
        f"other, and the system needs every row.{_only_some(len(subsystems), 'that are down most')}"
    )
    return Chart("The design", figure, summary)


def _blocks(subsystem: Subsystem, present: int) -> list[tuple[str, str]]:
    """The kind and text of each block. Where there are many units, a block stands for all of its kind."""
    kept = min(present, subsystem.units)
    needed = min(subsystem.required, kept)
    counts = {"Needed": needed, "Backup": kept - needed, "To add": subsystem.units - kept}
    if subsystem.units > MOST_BLOCKS:
        return [(kind, str(units)) for kind, units in counts.items() if units]
    return [(kind, "") for kind, units in counts.items() for _ in range(units)]


def _add_blocks(figure: go.Figure, kind: str, blocks: list[tuple[float, int, str, str]], marker: object) -> None:
    x, y, text, hover = zip(*blocks, strict=True)
    style = {"mode": "markers+text" if any(text) else "markers", "textfont": {"color": theme.INK}, "hoverinfo": "text"}
    figure.add_scatter(x=x, y=y, text=text, hovertext=hover, name=kind, marker=marker, **style)


def design_table(scenario: Scenario, plans: Mapping[str, Result[Plan]]) -> pd.DataFrame:
    recommended, *others = (result.plan for result in plans.values() if result.plan)
    subsystems, losses = _with_losses(scenario, recommended)
    columns = {
        "Subsystem": [part.name for part in subsystems],
        "Install": list(map(redundancy.units_in_words, subsystems)),
    }
    if scenario.impact_factor > 1:
        columns["Repair resources"] = [share_in_words(part.share) for part in subsystems]
    hours = map(redundancy.hours_down, losses)
    columns["Down a year"] = ["under 1 s" if 0 < down < 1 / 3600 else spoken_time(down, "hour") for down in hours]
    for today in others:
        columns[TODAY] = list(MODEL.decisions(scenario, today).values())
    return pd.DataFrame(columns)


def limit_use(scenario: Scenario, result: Result[Plan]) -> Chart:
    fields = redundancy.set_limits(scenario)
    names = [field_label(field) for field in fields]
    limits = np.array([getattr(scenario, field) for field in fields])
    nominal, protected = (
        np.array([result.figures["use"][field][key] for field in fields]) for key in ("nominal", "protected")
    )
    parts = {
        "As entered": (nominal, theme.fill(theme.BLUE, 0)),
        "Reserve": (protected - nominal, theme.fill(theme.ORANGE, 1)),
        "Free": (np.where(protected < limits * (1 - 1e-8), limits - protected, 0), {"color": theme.FAINT}),
    }
    figure = limits_figure("Share of the limit (%)", names)
    figure.update_layout(barmode="stack", showlegend=True, xaxis_range=[0, 105], xaxis_dtick=25)
    for title, (values, marker) in parts.items():
        if values.any():
            hover = [
                label(f"{title}: {limit_amount(scenario, field, value)} of {limit_amount(scenario, field, limit)}")
                for field, value, limit in zip(fields, values, limits, strict=True)
            ]
            x, y = 100 * values / np.where(limits > 0, limits, 1), list(range(len(fields)))
            figure.add_bar(x=x, y=y, orientation="h", name=title, marker=marker, hovertext=hover, hoverinfo="text")
    used = np.divide(protected, limits, out=np.ones(len(limits)), where=limits > 0)
    words = [
        f"{'all' if share > FULL else percent(share)} of the {name.lower()}"
        for name, share in zip(names, used, strict=True)
    ]
    start = "With its reserve for overruns, the" if (protected > nominal).any() else "The"
    summary = f"{start} design takes {listing(words)}."
    return Chart("Use of each limit", figure, summary)


def limits_figure(title: str, names: Sequence[str]) -> go.Figure:
    figure = theme.new_figure(title, "", theme.rows_height(len(names), 44))
    return figure.update_yaxes(theme.name_axis(names, 12, most_lines=3))


def risk_table(scenario: Scenario, plan: Plan, drawn: Mapping[str, tuple[float, float, float]]) -> pd.DataFrame:
    uses = redundancy.limit_uses(scenario, redundancy.amounts(scenario, plan))
    risks = {field: (field_label(field), uses[field].risk) for field in redundancy.set_limits(scenario)}
    risks["any"] = "Any limit", 1 - float(np.prod([1 - use.risk for use in uses.values()]))
    rows = []
    for field, (name, risk) in risks.items():
        share, low, high = drawn[field]
        rows.append((name, percent(risk), f"{round(share * RUNS):,}", f"{percent(low)} to {percent(high)}"))
    return pd.DataFrame(
        rows, columns=["Limit", "Chance", f"Broken in {RUNS:,} trials", "Range of the trials (95 % sure)"]
    )


def cost_by_subsystem(scenario: Scenario, plan: Plan) -> Chart:
    costs, names = redundancy.subsystem_costs(scenario, plan), list(scenario.rows_by_subsystem())
    totals = np.sum(list(costs.values()), axis=0)
    rows = top_rows(totals.tolist())
    shown = {kind: [values[row] for row in rows] for kind, values in costs.items()}
    figure = cost_bars(MODEL, scenario, [names[row] for row in rows], shown)
    dearest, whole = (money(value, scenario.currency) for value in (totals.max(), totals.sum()))
    summary = f"The most money goes to {names[int(totals.argmax())]}: {dearest} of {whole}, before any overrun."
    summary = summary + _only_some(len(names), "that cost most") if totals.any() else "No costs are entered."
    return Chart("Cost by subsystem", figure, summary)
