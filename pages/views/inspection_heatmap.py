"""The decision table as a heatmap: a row for each inspection, a column for each state that can be found."""

from itertools import groupby

from core.inspection import Scenario
from core.inspection.instructions import Instruction, period_noun
from core.inspection.summary import action_words, demand_words, finding_words, next_words
from core.words import percent
from pages.ui import theme
from pages.ui.theme import Chart
from pages.views.common import wrapped

ACTIONS = {"Do not maintain": "#D9D9D9", "Maintain later": theme.SKY, "Maintain at once": theme.ORANGE}
MOST_WORDED_STATES = 7
MOST_ROOMY_ROWS = 14

Cells = dict[int, Instruction]
"""By state."""


def decision_table(scenario: Scenario, steps: list[Instruction]) -> Chart:
    noun, states, rows = period_noun(scenario), sorted({step.state for step in steps}), _rows(scenario, steps)
    grid = [[cells.get(state) for state in states] for _, cells in rows]
    worded, roomy = len(states) <= MOST_WORDED_STATES, len(rows) <= MOST_ROOMY_ROWS
    two_lines = roomy or any("<br>" in title for title, _ in rows)
    figure = theme.new_figure("State found", "", theme.rows_height(len(rows), 44 if roomy else 32 if two_lines else 24))
    figure.add_heatmap(
        z=[[step and _kind(step) for step in row] for row in grid],
        text=[[_cell_text(step, worded, roomy) if step else "" for step in row] for row in grid],
        hovertext=[[_hover(scenario, step, noun) if step else "" for step in row] for row in grid],
        texttemplate="%{text}",
        textfont={"color": theme.INK, "size": 12 if worded and roomy else 10},
        colorscale=[[index / 2, colour] for index, colour in enumerate(ACTIONS.values())],
        zmin=0,
        zmax=2,
        showscale=False,
        hoverinfo="text",
        hoverongaps=False,
        xgap=2,
        ygap=2,
    )
    for kind in sorted({_kind(step) for step in steps}, reverse=True):
        action, colour = list(ACTIONS.items())[kind]
        marker = {"color": colour, "symbol": "square", "size": 12}
        figure.add_scatter(x=[None], y=[None], name=action, mode="markers", marker=marker)
    titles = [title for title, _ in rows]
    figure.update_yaxes(theme.name_axis(titles), ticktext=titles)
    figure.update_xaxes(
        side="top",
        tickvals=list(range(len(states))),
        ticktext=[wrapped(_short(scenario.names[state]), 9 if worded else 30) for state in states],
        tickangle=0 if len(states) <= 5 else -60,
        range=[-0.5, len(states) - 0.5],
        showgrid=False,
        zeroline=False,
    )
    figure.update_layout(showlegend=True, legend={"y": 0, "yanchor": "top"}, height=figure.layout.height + 30)
    if worded:
        key = f"A cell says when to maintain, and after the arrow the {noun} of the next inspection, if any."
    else:
        key = "● is maintain at once, ○ later and – not at all. Point at a cell for its dates."
    summary = f"Find the {noun} and what the inspection found. {key} An empty cell cannot occur under this plan."
    return Chart("Decision table: what to do after each inspection", figure, summary)


def _rows(scenario: Scenario, steps: list[Instruction]) -> list[tuple[str, Cells]]:
    """An inspection has one row for each group of demands that are treated alike in every state."""
    noun, rows = period_noun(scenario).capitalize(), []
    for period, same_period in groupby(steps, lambda step: step.period):
        found = list(same_period)
        groups: dict[tuple[Instruction, ...], list[int]] = {}
        for demand in sorted({row for step in found for row in step.demands}) or [0]:
            holding = tuple(step for step in found if demand in step.demands or not step.demands)
            groups.setdefault(holding, []).append(demand)
        for holding, demands in groups.items():
            levels = demand_words(scenario, demands).removeprefix("demand ").replace(" to ", "–")
            title = f"{noun} {period}" if len(groups) == 1 else f"{noun} {period}, demand<br>{_short(levels)}"
            rows.append((title, {step.state: step for step in holding}))
    return rows


def _kind(step: Instruction) -> int:
    """Its place in ACTIONS."""
    return 0 if step.delay is None else 1 if step.delay else 2


def _cell_text(step: Instruction, worded: bool, roomy: bool) -> str:
    if not worded:
        return "–○●"[_kind(step)]
    action = ("No", f"In {step.maintain_at}", "Now")[_kind(step)]
    gap = ("<br>" if roomy else " ") + f"→{' ' * roomy}{step.next_inspection}" if step.next_inspection else ""
    return f"<b>{action}</b>{gap}"


def _hover(scenario: Scenario, step: Instruction, noun: str) -> str:
    advice = f"{action_words(step, noun)}; {next_words(step, noun)}."
    chance = f"Chance of this finding: {percent(min(step.chance, 1))}"
    return "<br>".join(map(wrapped, [finding_words(scenario, step), advice, chance]))


def _short(text: str, most: int = 24) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"
