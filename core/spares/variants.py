"""What the page shows around a plan: one part's other stocks, what to buy next, and the dials of its curves."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.fields import TIME, entries
from ..base.results import Flags, Ints
from ..base.units import HOURS, hours_in
from ..modelling.dials import Dial
from ..modelling.draft import Draft
from .evaluation.bought_once import price_grid
from .evaluation.evaluate import price_plan, stocks_of
from .evaluation.pricing import price_stocks, worthwhile
from .evaluation.stocks import Priced, Stocks
from .scenario import Part, Plan, Scenario, Stock

_MOST_STANDBYS_SHOWN = 7
_MOST_SPARES_SHOWN = 8
_A_YEAR = "per machine a year"


@dataclass(frozen=True)
class Neighbours:
    """One part's stocks near the plan's, by standbys and spares, while every other part keeps its stock."""

    part: Part
    chosen: tuple[int, int]
    priced: Priced
    breaks: dict[str, Flags]
    """Where each limit is broken, by a few words on it."""


def neighbours(scenario: Scenario, plan: Plan, index: int) -> Neighbours:
    """Around the stock of the plan's part number `index`."""
    whole = price_plan(scenario, plan)
    own, part = whole[index], scenario.parts[whole.row[index]]
    standbys = _window(int(own.standbys), part.max_standbys, _MOST_STANDBYS_SHOWN)
    spares = _window(int(own.spares), part.max_spares, _MOST_SPARES_SHOWN)
    priced = price_grid(scenario, [int(own.row)], standbys.reshape(1, -1, 1), int(spares[-1]))[0, :, spares[0] :]
    breaks = {
        "too many standbys": _over(priced.standbys, part.max_standbys),
        "too many spares": _over(priced.spares, part.max_spares),
        "over the budget": _over(whole.purchase.sum() - own.purchase + priced.purchase, scenario.budget),
        "no room in the warehouse": _over(whole.space.sum() - own.space + priced.space, scenario.warehouse_capacity),
        "too likely to run out": ~priced.safe,
    }
    return Neighbours(part, (int(own.standbys), int(own.spares)), priced, breaks)


def _window(chosen: int, most: int | None, size: int) -> Ints:
    """It goes one past the limit, to show what the limit costs."""
    last = max(chosen + 3, size // 2 + 1) if most is None else min(max(chosen + 3, size // 2 + 1), most + 1)
    return np.arange(max(last + 1 - size, 0), last + 1)


def _over(used: Any, limit: float | None) -> Flags:
    return np.asarray(used > (np.inf if limit is None else limit * (1 + 1e-9)))


def around_max(scenario: Scenario, plan: Plan) -> Priced:
    """The first part with lower and higher maxes than the plan's, at the same order quantity as far as they allow."""
    own = stocks_of(scenario, plan)[0]
    reach = max(4, round(4 * math.sqrt(scenario.in_lead_time(scenario.parts[own.row]))))
    step = 1 + reach // 12
    maxes = [most for count in range(-reach // step, reach // step + 1) if (most := own.spares + count * step) >= 0]
    stocks = [own._replace(spares=most, order_quantity=min(own.order_quantity, most + 1)) for most in maxes]
    return price_stocks(scenario, stocks)


def next_purchases(scenario: Scenario, plan: Plan, most: int = 5) -> tuple[Stocks, Stocks]:
    """For the parts where more money saves most for each unit spent, the plan's stock and the better one.

    Each fits the space that is free, if it alone is bought.
    """
    whole, stocks = price_plan(scenario, plan), worthwhile(scenario)
    index = {name: at for at, name in enumerate(scenario.grades())}
    now = whole.only(np.array([index[part.name] for part in scenario.parts])[stocks.row])
    outlay, saving = stocks.purchase - now.purchase, now.cost - stocks.cost
    fits = ~_over(whole.space.sum() - now.space + stocks.space, scenario.warehouse_capacity)
    paying = np.flatnonzero(fits & (outlay > 0) & (saving > 1e-9 * now.cost))
    ranked = paying[np.argsort(outlay[paying] / saving[paying], kind="stable")]
    best = ranked[np.sort(np.unique(now.row[ranked], return_index=True)[1])[:most]]
    return now[best], stocks[best]


def no_stock(scenario: Scenario) -> Plan | None:
    """What to compare with when there is no plan of today. Each part is of its first grade.

    Nobody runs a storeroom that reorders with empty shelves, so a saving against that would mislead.
    """
    if scenario.reorders:
        return None
    firsts = [scenario.parts[rows[0]] for rows in scenario.grades().values()]
    return Plan(stock=tuple(Stock(name=part.name, option=part.option) for part in firsts))


def on_its_own(scenario: Scenario, name: str) -> Scenario:
    """Only this part, if the others have no bearing on it. Its curves then take no longer in a large storeroom."""
    if scenario.budget is not None or scenario.warehouse_capacity is not None:
        return scenario
    return scenario.model_copy(
        update={"parts": tuple(part for part in scenario.parts if part.name == name), "plan": None}
    )


def rate_dial(scenario: Scenario, row: int) -> Dial:
    """A storeman counts by the year, whatever the time unit."""
    dial = _part_dial(scenario, row, "failure_rate", [part.failure_rate for part in scenario.parts])
    if not (scenario.reorders and (hours := hours_in(scenario.time_unit))):
        return dial
    year = HOURS["year"] / hours
    return Dial(dial.label, _A_YEAR, year * (dial.current or 0), lambda draft, rate: dial.turn(draft, rate / year))


def lead_time_dial(scenario: Scenario, row: int) -> Dial:
    return _part_dial(scenario, row, "lead_time", [scenario.own_or_usual(part, "lead_time") for part in scenario.parts])


def _part_dial(scenario: Scenario, row: int, column: str, values: list[float]) -> Dial:
    """A cell of a row. The part's other grades keep their ratio to it."""
    entry = entries(Part)[column]
    grades = scenario.grades()[scenario.parts[row].name] if values[row] else [row]

    def turn(draft: Draft[Any], value: float) -> None:
        for grade in grades:
            draft.tables["parts"][grade][column] = value * (1 if grade == row else values[grade] / values[row])

    return Dial(entry.label, entry.unit, values[row], turn)


def values_around(scenario: Scenario, dial: Dial) -> list[float]:
    """From 0 to three times today's rate or lead time, which is among them. A large storeroom gets fewer."""
    steps = 10 if len(scenario.parts) <= 50 else 4
    middle = dial.current or {TIME: scenario.horizon / 12, _A_YEAR: 1.0}.get(dial.unit, 1 / scenario.horizon)
    return [middle * (step / steps) for step in range(3 * steps + 1)]


def budgets_up_to(scenario: Scenario, unlimited_purchase: float) -> list[float]:
    """From 0 to a little past what is worth buying, with today's budget if it is near."""
    top = 1.1 * unlimited_purchase
    budgets = {float(f"{top * step / 15:.3g}") for step in range(16)}
    return sorted(budgets | ({scenario.budget} if scenario.budget is not None and scenario.budget < 2 * top else set()))
