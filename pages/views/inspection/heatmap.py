"""The decision table as a heatmap: a row for each inspection, a column for each state that can be found."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from core.inspection import Instruction, Scenario, delay_words, demand_words
from pages.ui import theme
from pages.ui.markup import label, wrapped
from pages.ui.theme import Chart

ACTIONS = {"Do not maintain": "#D9D9D9", "Maintain later": theme.SKY, "Maintain at once": theme.ORANGE}
MOST_WORDED_STATES = 6
MOST_ROWS = 60


class Cell(NamedTuple):
    """In periods from the inspection, so that inspections with the same rules can share a row."""

    delay: int | None
    gap: int | None

    @property
    def kind(self) -> int:
        """Its place in ACTIONS."""
        return 0 if self.delay is None else 1 if self.delay else 2


class Row(NamedTuple):
    when: str
    demand: str
    cells: dict[int, Cell]
    """By state."""


def decision_table(scenario: Scenario, steps: list[Instruction]) -> Chart:
    noun, states = scenario.noun, sorted({step.state for step in steps})
    all_rows, worded = list(_rows(scenario, steps)), len(states) <= MOST_WORDED_STATES
    rows = all_rows[:MOST_ROWS]
    grid = [[row.cells.get(state) for state in states] for row in rows]
    figure = theme.new_figure("State found", "", 50 + theme.rows_height(len(rows), 42), showlegend=True)
    theme.add_choices(
        figure,
        ACTIONS,
        [[cell and cell.kind for cell in cells] for cells in grid],
        text=[[_cell_text(cell, worded) if cell else "" for cell in cells] for cells in grid],
        hovertext=[[_hover(row, state, scenario.states[state].name, noun) for state in states] for row in rows],
        textfont={"color": theme.INK, "size": 11},
    )
    figure.update_yaxes(theme.row_axis([_row_title(row, place) for place, row in enumerate(rows, 1)]))
    names = [scenario.states[state].name for state in states]
    level = worded and all(len(name) <= 24 for name in names)
    figure.update_xaxes(
        side="top",
        tickvals=list(range(len(states))),
        ticktext=[wrapped(name, 9) if level else label(name, 18) for name in names],
        tickangle=0 if level else -90,
        range=[-0.5, len(states) - 0.5],
        showgrid=False,
        zeroline=False,
    )
    figure.update_layout(legend={"y": 0, "yref": "container", "yanchor": "bottom"})
    key = "● is maintain at once, ○ later and – not at all. Point at a cell for the details."
    if worded:
        key = (
            f"A cell says when to maintain, and below that when to inspect next, both in {noun}s from that inspection."
        )
    summary = f"Find the {noun} of the inspection, and what it found. {key} An empty cell cannot occur."
    if len(all_rows) > MOST_ROWS:
        summary += f" These are the first {MOST_ROWS} of {len(all_rows):,} rows: the decision table's CSV has all."
    return Chart("Decision table: what to do after each inspection", figure, summary)


def _rows(scenario: Scenario, steps: list[Instruction]) -> Iterator[Row]:
    noun = scenario.noun.capitalize()
    inspections = {period: _by_demand(list(found)) for period, found in groupby(steps, lambda step: step.period)}
    for by_demand, alike in groupby(inspections, inspections.__getitem__):
        first, *later = alike
        when = f"{noun}s {first}–{later[-1]}" if later else f"{noun} {first}"
        for cells, demands in by_demand.items():
            yield Row(when, demand_words(scenario, demands) if len(by_demand) > 1 else "", dict(cells))


def _by_demand(found: list[Instruction]) -> dict[tuple[tuple[int, Cell], ...], list[int]]:
    """One inspection's rows of demand, grouped where they are treated alike in every state."""
    groups: dict[tuple[tuple[int, Cell], ...], list[int]] = {}
    for demand in sorted({row for step in found for row in step.demands}) or [0]:
        holding = (step for step in found if demand in step.demands or not step.demands)
        groups.setdefault(tuple((step.state, Cell(step.delay, step.gap)) for step in holding), []).append(demand)
    return groups


def _row_title(row: Row, place: int) -> str:
    """Long lists of demand would look alike once shortened, so they are numbered, and the hover text has them."""
    demand = row.demand.replace(" to ", "–")
    return "<br>".join(filter(None, [row.when, demand if len(demand) <= 24 else f"demand group {place}"]))


def _cell_text(cell: Cell, worded: bool) -> str:
    if not worded:
        return "–○●"[cell.kind]
    action = ("Leave", f"Wait {cell.delay}", "Now")[cell.kind]
    return f"<b>{action}</b>" + (f"<br>next in {cell.gap}" if cell.gap else "")


def _hover(row: Row, state: int, name: str, noun: str) -> str:
    if (cell := row.cells.get(state)) is None:
        return ""
    lines = [
        ", ".join(filter(None, [row.when, name, row.demand])),
        "Do not maintain." if cell.delay is None else f"Maintain {delay_words(cell.delay, noun)}.",
        f"Inspect again {delay_words(cell.gap, noun)}." if cell.gap else "No further inspection.",
    ]
    return "<br>".join(map(wrapped, lines))
