"""The availability, costs and overrun risk of any design."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ...base.fields import MONEY, entries
from ...base.results import Broken, Floats, Ints, Result, exceeds
from ...base.units import HOURS_A_YEAR
from ...base.words import count, listing, money, number, percent, round_down, round_up
from ..scenario import Make, Plan, Scenario, field_label
from .overruns import LIMITS, Column, overrun_chance, rates, reserve

COST_COLUMNS = {"purchase": "cost", "repairs": "repair_cost", "resources": "resource_cost"}


@dataclass(frozen=True)
class Subsystem:
    """A subsystem as a design builds it."""

    name: str
    required: int
    max_units: int
    makes: tuple[tuple[Make, int], ...]
    """The makes that it uses, with the units of each."""
    share: float

    @property
    def units(self) -> int:
        return sum(units for _, units in self.makes)


@dataclass(frozen=True)
class Use:
    """How much of a limit a design takes."""

    limit: float | None
    nominal: float
    protected: float
    risk: float


def evaluate(scenario: Scenario, plan: Plan) -> Result[Plan]:
    """Price a design, and name each limit that it breaks under the scenario's protection."""
    scenario.check_plan(plan)
    subsystems = built(scenario, plan)
    loss = sum(subsystem_loss(subsystem, scenario.impact_factor) for subsystem in subsystems)
    columns = amounts(scenario, plan)
    uses = limit_uses(scenario, columns)
    costs = {name: float(columns[column].nominal.sum()) for name, column in COST_COLUMNS.items()}
    figures = {
        "availability": math.exp(-loss),
        "downtime": hours_down(loss),
        "cost": sum(costs.values()),
        "protected_cost": uses["cost_limit"].protected,
        "overrun_risk": 1 - math.prod(1 - use.risk for use in uses.values()),
        "use": {field: {"nominal": use.nominal, "protected": use.protected} for field, use in uses.items()},
    }
    broken = (*_broken_limits(scenario, uses), *_missed_target(scenario, loss), *_broken_rules(scenario, subsystems))
    return Result(scenario.model, plan, figures, costs, tuple(_notes(scenario, loss)), broken)


def _units(scenario: Scenario, plan: Plan) -> Ints:
    units = {(installed.name, installed.option): installed.units for installed in plan.design}
    return np.array([units.get((make.name, make.option), 0) for make in scenario.subsystems])


def built(scenario: Scenario, plan: Plan) -> list[Subsystem]:
    units = _units(scenario, plan).tolist()
    shares = {installed.name: installed.share for installed in plan.design}
    subsystems = []
    for name, rows in scenario.rows_by_subsystem().items():
        first = scenario.subsystems[rows[0]]
        makes = tuple((scenario.subsystems[row], units[row]) for row in rows if units[row])
        subsystems.append(Subsystem(name, first.required, first.max_units, makes, shares[name]))
    return subsystems


def speed_up(share: float, impact_factor: float) -> float:
    return 1 + (impact_factor - 1) * share / 100


def subsystem_loss(subsystem: Subsystem, impact_factor: float) -> float:
    """−ln(availability). Losses add up over subsystems, and stay exact where availability rounds to 1."""
    running: Floats = np.ones(1)
    for make, units in subsystem.makes:
        odds = make.mttr / make.mtbf / speed_up(subsystem.share, impact_factor)
        for _ in range(units):
            running = np.convolve(running, (odds / (1 + odds), 1 / (1 + odds)))
    down, up = running[: subsystem.required].sum(), running[subsystem.required :].sum()
    if down < 0.5:
        return -math.log1p(-down)
    return -math.log(up) if up else math.inf


def hours_down(loss: float) -> float:
    return -math.expm1(-loss) * HOURS_A_YEAR


def most_loss(scenario: Scenario) -> float:
    """The loss at which the availability target is just met."""
    if scenario.objective != "cost" or not scenario.min_availability:
        return math.inf
    # An availability near 1 cannot be written more finely than this.
    return -math.log(scenario.min_availability) + math.ulp(0.5)


def amounts(scenario: Scenario, plan: Plan) -> dict[str, Column]:
    """What each row of the scenario draws in each column. A subsystem's resources stand in its first row."""
    units = _units(scenario, plan)
    rows = scenario.rows_by_subsystem()
    shares = np.zeros(len(units))
    for installed in plan.design:
        shares[rows[installed.name][0]] = installed.share
    columns = {}
    for column in (column for names in LIMITS.values() for column in names):
        rate, quantity = rates(scenario, column), shares if column == "resource_cost" else units
        columns[column] = Column(rate.nominal * quantity, rate.overrun * quantity)
    return columns


def limit_uses(scenario: Scenario, columns: Mapping[str, Column]) -> dict[str, Use]:
    uses = {}
    for field, names in LIMITS.items():
        limit = getattr(scenario, field)
        nominal = float(sum(columns[name].nominal.sum() for name in names))
        overruns = np.array([columns[name].overrun for name in names])
        protected = nominal + float(reserve(overruns, scenario.protection).sum())
        uses[field] = Use(limit, nominal, protected, overrun_chance(nominal, overruns.ravel(), limit))
    return uses


def limit_amount(scenario: Scenario, field: str, value: float, digits: int = 4) -> str:
    """An amount of a limit in words. With six digits, it can be typed back."""
    if entries(Scenario)[field].unit != MONEY:
        return number(value, digits)
    return money(value, scenario.currency, digits if digits > 4 else 0)


def workable_target(loss: float) -> float:
    """An availability that this loss reaches, with four figures after its nines."""
    nines = -math.floor(math.log10(min(max(loss, 1e-11), 0.5))) - 1
    return round_down(math.exp(-loss), 4 + nines)


def _broken_limits(scenario: Scenario, uses: Mapping[str, Use]) -> Iterator[Broken]:
    for field, use in uses.items():
        if use.limit is not None and exceeds(use.protected, use.limit):
            # Sums of decimals can lie a rounding error above the figure that they stand for.
            nearest = round_up(use.protected * (1 - 1e-12))
            needed, limit = (limit_amount(scenario, field, value, 6) for value in (nearest, use.limit))
            covered = " once overruns are covered" if use.protected > use.nominal else ""
            message = f"The {field_label(field).lower()} is {limit}, but this design needs {needed}{covered}."
            yield Broken(field, use.limit, use.protected, nearest, message)


def _missed_target(scenario: Scenario, loss: float) -> Iterator[Broken]:
    if scenario.min_availability is not None and exceeds(loss, most_loss(scenario)):
        nearest = workable_target(loss)
        message = (
            f"The availability target is {exact_percent(scenario.min_availability)}, "
            f"but this design reaches {exact_percent(nearest)}."
        )
        yield Broken("min_availability", scenario.min_availability, math.exp(-loss), nearest, message)


def exact_percent(fraction: float) -> str:
    """With every digit, for a figure that is to be typed back."""
    return f"{100 * fraction:.15g} %"


def _broken_rules(scenario: Scenario, subsystems: list[Subsystem]) -> Iterator[Broken]:
    shares = sum(subsystem.share for subsystem in subsystems)
    if exceeds(shares, 100):
        message = f"The shares of the repair resources add up to {shares:.10g} %, and there is only 100 %."
        yield Broken("share", 100, shares, None, message)
    for subsystem in subsystems:
        has = f"“{subsystem.name}” has {count(subsystem.units, 'unit')}"
        if subsystem.units > subsystem.max_units:
            message = f"{has}, but room for {subsystem.max_units}."
            yield Broken("max_units", subsystem.max_units, subsystem.units, subsystem.units, message)
        if subsystem.units < subsystem.required:
            message = f"{has}, but needs {subsystem.required} to work."
            yield Broken("required", subsystem.required, subsystem.units, subsystem.units or None, message)
        if len(subsystem.makes) > 1 and not scenario.mixing:
            yield Broken("mixing", None, None, None, f"“{subsystem.name}” mixes makes, which is not allowed.")


def _notes(scenario: Scenario, loss: float) -> Iterator[str]:
    if slow := dict.fromkeys(make.name for make in scenario.subsystems if make.mttr > make.mtbf):
        yield (
            f"In {listing(slow)}, the repair time (mttr) is longer than the time between failures (mtbf), so a unit "
            "is down more than it runs. Check that both are in the same time unit."
        )
    if scenario.objective != "cost" and math.exp(-loss) < (target := scenario.min_availability or 0):
        yield f"The availability target of {percent(target)} is missed. It binds only when the goal is the lowest cost."
