"""The inputs of the redundancy model, and the form of a design."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from ..base.fields import FRACTION, MONEY, TIME, Name, declare, entries
from ..base.problems import Problem
from ..base.records import BaseScenario, Record, repeats
from ..base.words import listing

MOST_ROWS = 500
MOST_UNITS = 100
MOST_MIXES = 250_000
MOST_DEVIATION = 10
LONGEST_REPAIR = 1e12
"""As a multiple of the time between failures."""

_ONE_PER_SUBSYSTEM = ("required", "max_units", "resource_cost", "resource_cost_deviation")

Option = Annotated[Name | None, BeforeValidator(lambda text: text.strip() or None if isinstance(text, str) else text)]


def _own_deviation(label: str) -> Any:
    return declare(
        f"{label} overrun",
        "How far this row's figure may overrun, where 0.2 is 20 %. Leave it empty to use the general overrun.",
        None,
        unit=FRACTION,
        rare=True,
        ge=0,
        le=MOST_DEVIATION,
    )


class Make(Record):
    """One make of unit for one subsystem."""

    name: Name = declare(
        "Subsystem",
        "The system needs every subsystem. Rows with the same name are alternative makes for it.",
        aliases=("name", "stage", "equipment"),
    )
    option: Option = declare(
        "Make", "Tells apart the alternatives for one subsystem.", None, aliases=("model", "alternative", "supplier")
    )
    mtbf: float = declare(
        "Time between failures",
        "How long one unit runs, on average, before it fails (MTBF).",
        unit=TIME,
        aliases=("mttf", "mean time between failures", "mean time to failure"),
        gt=0,
    )
    mttr: float = declare(
        "Repair time",
        "How long a repair takes, on average, without extra repair resources (MTTR).",
        unit=TIME,
        aliases=("mean time to repair", "time to repair"),
        ge=0,
    )
    cost: float = declare("Price", "Of one unit.", 0.0, unit=MONEY, aliases=("unit cost", "purchase cost"), ge=0)
    weight: float = declare("Weight", "Of one unit, measured like the weight limit.", 0.0, aliases=("mass",), ge=0)
    volume: float = declare("Volume", "Of one unit, measured like the volume limit.", 0.0, aliases=("space",), ge=0)
    repair_cost: float = declare(
        "Repair cost", "Paid once for each unit that fails within the budget period.", 0.0, unit=MONEY, ge=0
    )
    resource_cost: float = declare(
        "Resource cost", "What it costs to give this subsystem 1 % of the repair resources.", 0.0, unit=MONEY, ge=0
    )
    required: int = declare(
        "Units needed",
        "How many units must be running for the subsystem to work.",
        1,
        aliases=("k", "min units", "units required"),
        ge=1,
        le=MOST_UNITS,
    )
    max_units: int = declare(
        "Most units",
        "How many units the subsystem has room for, of all makes together.",
        8,
        aliases=("maximum units",),
        ge=1,
        le=MOST_UNITS,
    )
    cost_deviation: float | None = _own_deviation("Price")
    weight_deviation: float | None = _own_deviation("Weight")
    volume_deviation: float | None = _own_deviation("Volume")
    repair_cost_deviation: float | None = _own_deviation("Repair cost")
    resource_cost_deviation: float | None = _own_deviation("Resource cost")

    def problems(self) -> Iterator[Problem]:
        if self.max_units < self.required:
            yield Problem(f"must be at least the {self.required} units needed, not {self.max_units}.", ("max_units",))
        if self.mttr > LONGEST_REPAIR * self.mtbf:
            message = f"is over {LONGEST_REPAIR:g} times the time between failures. Give both in the same unit."
            yield Problem(message, ("mttr",))


class Installed(Record):
    """The units of one make in a design."""

    name: Name = declare("Subsystem", "As named in the table of subsystems.", aliases=("name",))
    option: Option = declare("Make", "As named in the table of subsystems, where it names one.", None)
    units: int = declare("Units", "How many are installed.", aliases=("quantity", "count"), ge=0, le=MOST_UNITS)
    share: float = declare(
        "Share of repair resources",
        "The subsystem's share, from 0 to 100. All the rows of one subsystem give the same figure.",
        0.0,
        unit="%",
        ge=0,
        le=100,
    )


class Plan(Record):
    design: tuple[Installed, ...] = declare(
        "Design", "The units in each subsystem, and its share of the repair resources.", max_length=MOST_ROWS
    )


def _limit(label: str, what: str, unit: str = "", rare: bool = False) -> Any:
    return declare(label, f"The most {what}. Leave it empty for no limit.", None, unit=unit, rare=rare, ge=0)


class Scenario(BaseScenario):
    """Subsystems in series, the makes of unit that each can use, and the limits on the whole."""

    model: Literal["redundancy"] = "redundancy"
    objective: Literal["availability", "cost"] = declare(
        "Goal",
        "Get the most availability from the limits, or reach an availability at the lowest purchase cost.",
        "availability",
        choices={"availability": "Least downtime", "cost": "Lowest purchase cost"},
    )
    min_availability: float | None = declare(
        "Availability target",
        "The share of the time for which the system must work.",
        None,
        unit=FRACTION,
        when=("objective", "cost"),
        ge=0,
        le=1,
    )
    cost_limit: float | None = _limit("Purchase budget", "that all the units may cost to buy", MONEY)
    maintenance_limit: float | None = _limit(
        "Maintenance budget", "that repairs and repair resources may cost in the budget period", MONEY
    )
    weight_limit: float | None = _limit("Weight limit", "that all the units may weigh", rare=True)
    volume_limit: float | None = _limit("Volume limit", "space that all the units may take", rare=True)
    deviation: float = declare(
        "Possible overrun",
        "How far any price, weight, volume or maintenance cost may turn out above your figure.",
        0.0,
        unit=FRACTION,
        ge=0,
        le=MOST_DEVIATION,
    )
    protection: float = declare(
        "Overruns to withstand",
        "Every limit must hold when this many rows overrun in full, whichever they are; 2.5 is two and half of a "
        "third. 0 trusts your figures, and the number of rows covers the worst case.",
        0.0,
        ge=0,
    )
    impact_factor: float = declare(
        "Repair speed-up",
        "How many times faster a subsystem is repaired if it gets all of the repair resources. 1 is no effect.",
        1.0,
        unit="times",
        ge=1,
        le=1_000_000,
    )
    horizon: float = declare("Budget period", "The time that the maintenance budget covers.", 1.0, unit=TIME, ge=0)
    mixing: bool = declare(
        "Allow mixed makes", "Lets one subsystem use units of several makes side by side.", False, rare=True
    )
    subsystems: tuple[Make, ...] = declare(
        "Subsystems",
        "One row for each subsystem, or one for each make that it could use.",
        min_length=1,
        max_length=MOST_ROWS,
    )
    plan: Plan | None = declare("Today's plan", "The design that you have now, to compare with.", None)

    def rows_by_subsystem(self) -> dict[str, list[int]]:
        rows: dict[str, list[int]] = {}
        for row, make in enumerate(self.subsystems):
            rows.setdefault(make.name, []).append(row)
        return rows

    def problems(self) -> Iterator[Problem]:
        if self.objective == "cost" and self.min_availability is None:
            yield Problem("needs a value when the goal is the lowest purchase cost.", ("min_availability",))
        for repeat in repeats("subsystems", ((make.name, make.option) for make in self.subsystems)):
            yield Problem(f"{repeat.message} For alternatives, give each its own make.", repeat.where)
        alternatives = [rows for rows in self.rows_by_subsystem().values() if len(rows) > 1]
        for rows in alternatives:
            yield from self._disagreements(rows)
        if self.mixing:
            yield from self._mixing_problems(alternatives)

    def _disagreements(self, rows: list[int]) -> Iterator[Problem]:
        for field in _ONE_PER_SUBSYSTEM:
            first = getattr(self.subsystems[rows[0]], field)
            shown = "empty" if first is None else f"{first:.10g}"
            for row in rows[1:]:
                if getattr(self.subsystems[row], field) != first:
                    message = f"must be {shown}, as in row {rows[0] + 1}, because it holds for the whole subsystem."
                    yield Problem(message, ("subsystems", row, field))

    def _mixing_problems(self, alternatives: list[list[int]]) -> Iterator[Problem]:
        mixes = {}
        for rows in alternatives:
            make = self.subsystems[rows[0]]
            mixes[rows[0]] = math.comb(make.max_units + len(rows), len(rows)) - 1
            if make.required > 1:
                message = "must be 1 where makes are mixed. Turn mixing off, or keep one make for this subsystem."
                yield Problem(message, ("subsystems", rows[0], "required"))
        if sum(mixes.values()) > MOST_MIXES:
            message = (
                f"gives too many ways to mix makes: the limit is {MOST_MIXES:,} over all subsystems. "
                "Lower it, list fewer makes, or turn mixing off."
            )
            yield Problem(message, ("subsystems", max(mixes, key=mixes.__getitem__), "max_units"))

    def plan_problems(self, plan: Plan) -> Iterator[Problem]:
        subsystems = self.rows_by_subsystem()
        shares: dict[str, float] = {}
        for row, installed in enumerate(plan.design):
            options = [self.subsystems[index].option for index in subsystems.get(installed.name, ())]
            if not options:
                yield Problem(f"is not a subsystem. Use one of {listing(subsystems)}.", ("design", row, "name"))
            elif installed.option not in options:
                allowed = " or ".join(f"“{option}”" if option else "empty" for option in options[:12])
                yield Problem(f"must be {allowed}.", ("design", row, "option"))
            if shares.setdefault(installed.name, installed.share) != installed.share:
                message = f"must be {shares[installed.name]:.10g}, as in this subsystem's first row."
                yield Problem(message, ("design", row, "share"))
        yield from repeats("design", ((installed.name, installed.option) for installed in plan.design))
        if missing := [name for name in subsystems if name not in shares]:
            yield Problem(f"needs a row for {listing(missing)}.", ("design",))


def field_label(field: str) -> str:
    """What the page calls a field of the scenario."""
    return entries(Scenario)[field].label
