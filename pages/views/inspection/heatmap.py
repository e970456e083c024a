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
    """None throughout a fixed calendar, whose dates do not depend on the finding."""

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
    adaptive, states = scenario.policy == "adaptive", sorted({step.state for step in steps})
    all_rows, worded = list(_rows(scenario, steps)), len(states) <= MOST_WORDED_STATES
    rows = all_rows[:MOST_ROWS]
    grid = [[row.cells.get(state) for state in states] for row in rows]
    figure = theme.new_figure("What the inspection finds", "", 120 + (54 if adaptive else 44) * len(rows))
    theme.add_choices(
        figure,
        ACTIONS,
        [[cell and cell.kind for cell in cells] for cells in grid],
        text=[[_cell_text(scenario, cell, worded) if cell else "" for cell in cells] for cells in grid],
        hovertext=[[_hover(scenario, row, state) for state in states] for row in rows],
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
    figure.update_layout(showlegend=not worded, legend={"y": 0, "yref": "container", "yanchor": "bottom"})
    key = [] if worded else ["● is maintain at once, ○ later and – not at all. Point at a cell for the details."]
    if worded and any(step.delay for step in steps):
        key.append("“Wait” means maintain that much later.")
    if worded and adaptive:
        key.append(f"“Next in” counts the {scenario.noun}s to the next inspection.")
    summary = " ".join(
        ["Find the inspection's row, and the column of what it found.", *key, "An empty cell cannot occur."]
    )
    if len(all_rows) > MOST_ROWS:
        summary += f" These are the first {MOST_ROWS} of {len(all_rows):,} rows: the decision table's CSV has all."
    return Chart("Decision table: what to do after each inspection", figure, summary)


def _rows(scenario: Scenario, steps: list[Instruction]) -> Iterator[Row]:
    timeline, adaptive = scenario.timeline, scenario.policy == "adaptive"
    inspections = {
        period: _by_demand(list(found), adaptive) for period, found in groupby(steps, lambda step: step.period)
    }
    for by_demand, alike in groupby(inspections, inspections.__getitem__):
        first, *later = alike
        if timeline.days:
            when = " to ".join(timeline.words([period]) for period in (first, *later[-1:]))
        else:
            when = f"{timeline.noun.capitalize()}s {first}–{later[-1]}" if later else timeline.name(first)
        for cells, demands in by_demand.items():
            yield Row(when, demand_words(scenario, demands) if len(by_demand) > 1 else "", dict(cells))


def _by_demand(found: list[Instruction], adaptive: bool) -> dict[tuple[tuple[int, Cell], ...], list[int]]:
    """One inspection's rows of demand, grouped where they are treated alike in every state."""
    groups: dict[tuple[tuple[int, Cell], ...], list[int]] = {}
    for demand in sorted({row for step in found for row in step.demands}) or [0]:
        holding = (step for step in found if demand in step.demands or not step.demands)
        cells = tuple((step.state, Cell(step.delay, step.gap if adaptive else None)) for step in holding)
        groups.setdefault(cells, []).append(demand)
    return groups


def _row_title(row: Row, place: int) -> str:
    """Long lists of demand would look alike once shortened, so they are numbered, and the hover text has them."""
    demand = row.demand.replace(" to ", "–")
    return "<br>".join(
        filter(None, [row.when.replace(" to ", " to<br>"), demand if len(demand) <= 24 else f"demand group {place}"])
    )


def _cell_text(scenario: Scenario, cell: Cell, worded: bool) -> str:
    if not worded:
        return "–○●"[cell.kind]
    wait = label(scenario.timeline.span(cell.delay or 0))
    action = ("<b>Leave</b>", f"<b>Wait</b><br>{wait}", "<b>Maintain</b><br>now")[cell.kind]
    return action + (f"<br>next in {cell.gap}" if cell.gap else "")


def _hover(scenario: Scenario, row: Row, state: int) -> str:
    if (cell := row.cells.get(state)) is None:
        return ""
    lines = [
        ", ".join(filter(None, [row.when, scenario.states[state].name, row.demand])),
        "Do not maintain." if cell.delay is None else f"Maintain {delay_words(scenario, cell.delay)}.",
    ]
    if scenario.policy == "adaptive":
        lines.append(f"Inspect again {delay_words(scenario, cell.gap)}." if cell.gap else "No further inspection.")
    return "<br>".join(map(wrapped, lines))
