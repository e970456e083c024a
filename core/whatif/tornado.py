"""What matters most: each input, in turn, a fifth lower and a fifth higher."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..base.words import listing
from ..modelling.dials import Dial, column_dial, field_dial, numeric_columns, numeric_fields
from ..modelling.model import Model, S
from .sweep import Point, Setting, decisions_at

CHANGE = 0.2
WORTH_CHANGING = 0.001
"""A search that proves nothing tighter may land on another plan by chance: a smaller gain is no reason to switch."""


@dataclass(frozen=True)
class Swing:
    dial: Dial
    low: Point
    high: Point
    size: float
    """How far the optimised figure moves."""
    decisive: bool
    """Whether the recommendation changes at either end, or there is none."""


def tornado_dials(model: Model[S, Any], scenario: S) -> list[Dial]:
    """Every number and whole column that is set and not zero. Counts such as of periods are chosen, not guessed."""
    data, chosen = scenario.to_data(), scenario.not_guesses
    fields = [entry for entry in numeric_fields(scenario) if data[entry.name] and entry.kind != "integer"]
    dials = [field_dial(scenario, entry.name) for entry in fields if entry.name not in chosen]
    columns = numeric_columns(scenario, model.tables)
    return dials + [
        column_dial(scenario, table, column.name)
        for table, column in columns
        if chosen.isdisjoint((table.name, column.name)) and any(row[column.name] for row in table.rows(data))
    ]


def tornado_settings(dials: Sequence[Dial]) -> list[Setting]:
    """The scenario as it stands, then the two ends of each dial."""
    ends = [(dial, (dial.current or 0) * (1 + sign * CHANGE)) for dial in dials for sign in (-1, 1)]
    return [(), *(((dial, round(value) if dial.whole else value),) for dial, value in ends)]


def swings(model: Model[S, Any], scenario: S, dials: Sequence[Dial], points: Sequence[Point]) -> list[Swing]:
    """The largest first. Dials that cannot turn alone, such as chances that must sum to 1, are left out."""
    objective, centre = model.objective(scenario), points[0]
    found = []
    for dial, low, high in zip(dials, points[1::2], points[2::2], strict=True):
        ends = [end for end in (low, high) if end.scenario is not None]
        values = [value for point in (centre, *ends) if (value := point.figure(objective)) is not None]
        if ends:
            decisive = any(_decisive(model, objective, centre, end) for end in ends)
            found.append(Swing(dial, low, high, max(values, default=0) - min(values, default=0), decisive))
    return sorted(found, key=lambda swing: -swing.size)


def _decisive(model: Model[Any, Any], objective: str, centre: Point, end: Point) -> bool:
    if end.result is None:
        return bool(end.reason)
    if decisions_at(model, end) == decisions_at(model, centre):
        return False
    if end.result.status == "optimal" or end.kept is None or end.kept.broken:
        return True
    gain = end.kept.figures[objective] - end.result.figures[objective]
    gain *= -1 if model.figures[objective].better == "higher" else 1
    return bool(gain > 0) and not math.isclose(
        end.kept.figures[objective], end.result.figures[objective], rel_tol=WORTH_CHANGING
    )


def tornado_sentence(found: Sequence[Swing]) -> str:
    decisive = [swing.dial.label for swing in found if swing.decisive]
    size = f"{100 * CHANGE:.0f} %"
    if not decisive:
        return f"The decision holds when any one input is {size} lower or higher."
    return f"Being {size} off in any of these could change the decision, so check them first: {listing(decisive, 8)}."
