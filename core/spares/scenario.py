"""The inputs of the spares model, and its plan."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import AfterValidator

from ..base.fields import FRACTION, MONEY, TIME, Name, declare
from ..base.problems import Problem
from ..base.records import BaseScenario, Record, repeats
from ..base.words import listing

MOST_PARTS = 5_000
MOST_UNITS = 100_000
MOST_COMBINATIONS = 2_000_000

Grade = Annotated[str | None, AfterValidator(lambda text: text or None)]

_NAMES = ("part name", "item", "component", "spare part", "equipment", "description", "part number", "material")
_GRADES = ("quality", "quality grade", "variant")


class Part(Record):
    name: Name = declare("Part", "Rows with the same name are grades of one part.", aliases=_NAMES)
    option: Grade = declare(
        "Grade",
        "Only for a part that comes in several qualities: give each a row, and the best one is chosen.",
        None,
        rare=True,
        aliases=_GRADES,
        max_length=200,
    )
    failure_rate: float = declare(
        "Failure rate",
        "Failures of the running unit per unit of running time: 1 divided by its mean time between failures.",
        unit=f"per {TIME}",
        aliases=("rate", "lambda", "λ", "failures"),
        ge=0,
    )
    price: float = declare(
        "Price",
        "Of one unit, as a standby or as a spare.",
        unit=MONEY,
        aliases=("unit price", "unit cost", "purchase price", "cost"),
        ge=0,
    )
    downtime_cost: float = declare(
        "Downtime cost",
        "The production lost while this part's machine stands.",
        unit=f"{MONEY} per {TIME}",
        aliases=("lost production", "lost production cost", "cost of downtime"),
        ge=0,
    )
    holding_cost: float = declare(
        "Holding cost",
        "Of keeping one spare in the warehouse for the whole horizon.",
        0.0,
        unit=MONEY,
        aliases=("storage cost", "carrying cost"),
        ge=0,
    )
    maintenance_cost: float = declare(
        "Maintenance stop cost",
        "Of stopping for preventive work within the horizon. It is paid only if there is no standby to take over.",
        0.0,
        unit=MONEY,
        ge=0,
    )
    switch_time: float = declare(
        "Time to switch to a standby",
        "The machine stands for this long before an installed standby takes over.",
        0.0,
        unit=TIME,
        aliases=("switchover time", "switching time"),
        ge=0,
    )
    swap_time: float = declare(
        "Time to fit a spare",
        "The machine stands for this long while a spare is fetched and fitted.",
        0.0,
        unit=TIME,
        aliases=("replacement time", "fitting time", "MTTR"),
        ge=0,
    )
    max_standbys: int | None = declare(
        "Most standbys",
        "How many standbys there is room to install. 0 if the part cannot have one; empty for no limit.",
        0,
        aliases=("maximum standbys",),
        ge=0,
        le=MOST_UNITS,
    )
    max_spares: int | None = declare(
        "Most spares",
        "The most that you would keep in the warehouse. Empty for no limit.",
        None,
        aliases=("maximum spares", "max stock"),
        ge=0,
        le=MOST_UNITS,
    )
    space: float = declare(
        "Space per spare",
        "In the unit of the warehouse capacity, such as shelf places. Standbys take none.",
        1.0,
        rare=True,
        aliases=("volume",),
        ge=0,
    )
    on_hand: int = declare(
        "Already owned",
        "Standbys and spares that you have and need not buy. The running unit does not count.",
        0,
        rare=True,
        aliases=("in stock", "quantity on hand", "qty on hand"),
        ge=0,
        le=MOST_UNITS,
    )
    max_stockout: float | None = declare(
        "Allowed chance of running out",
        "The highest chance that you accept of the last unit failing within the horizon. Empty for no limit.",
        None,
        unit=FRACTION,
        rare=True,
        ge=0,
        le=1,
    )

    @property
    def title(self) -> str:
        return f"{self.name} ({self.option})" if self.option else self.name

    def reach(self, horizon: float) -> tuple[int, int]:
        """The most standbys and spares worth trying. The chance of needing more is below 1e-30."""
        failures = self.failure_rate * horizon
        enough = int(failures + 12 * math.sqrt(failures)) + 30
        standbys, spares = (
            enough if most is None else min(most, enough) for most in (self.max_standbys, self.max_spares)
        )
        return standbys, spares


class Stock(Record):
    name: Name = declare("Part", "As in the table of parts.", aliases=_NAMES)
    option: Grade = declare("Grade", "Only for a part that has several.", None, aliases=_GRADES, max_length=200)
    standbys: int = declare("Standbys", "Installed beside the running unit.", 0, ge=0, le=MOST_UNITS)
    spares: int = declare("Spares", "Kept in the warehouse.", 0, aliases=("stock", "in stock"), ge=0, le=MOST_UNITS)


class Plan(Record):
    stock: tuple[Stock, ...] = declare("Stock", "One row for each part.", min_length=1, max_length=MOST_PARTS)


class Scenario(BaseScenario):
    model: Literal["spares"] = "spares"
    horizon: float = declare(
        "Horizon",
        "How long the stock must last: the time until it can be filled up again.",
        1.0,
        unit=TIME,
        gt=0,
    )
    budget: float | None = declare(
        "Purchase budget", "The most to spend on buying units. Empty for no limit.", None, unit=MONEY, ge=0
    )
    warehouse_capacity: float | None = declare(
        "Warehouse capacity",
        "The space for all spares together. A spare takes 1 unless you say otherwise. Empty for no limit.",
        None,
        ge=0,
    )
    downtime_model: Literal["exact", "published"] = declare(
        "Downtime formula",
        "The published formula charges too little for running out, so it stocks too few. Use it only to compare.",
        "exact",
        rare=True,
        choices={"exact": "Exact", "published": "As published"},
    )
    parts: tuple[Part, ...] = declare(
        "Parts",
        "One row for each part that stops a machine when it fails. Add rows to plan a whole storeroom.",
        min_length=1,
        max_length=MOST_PARTS,
    )
    plan: Plan | None = declare("Today's plan", "The standbys and spares that you keep today.", None)

    def problems(self) -> Iterator[Problem]:
        for fault in repeats("parts", [(part.name, part.option) for part in self.parts]):
            yield Problem(f"{fault.message.removesuffix('.')}, or its own grade.", fault.where)
        reaches = [part.reach(self.horizon) for part in self.parts]
        for row, reach in enumerate(reaches):
            if max(reach) > MOST_UNITS:
                message = (
                    f"could call for more than {MOST_UNITS:,} units. Check that it and the horizon have the same time "
                    "unit, or limit the standbys and spares."
                )
                yield Problem(message, ("parts", row, "failure_rate"))
        sizes = [(standbys + 1) * (spares + 1) for standbys, spares in reaches if max(standbys, spares) <= MOST_UNITS]
        if sum(sizes) > MOST_COMBINATIONS:
            yield Problem(
                f"allow {sum(sizes):,} combinations of standbys and spares: the limit is {MOST_COMBINATIONS:,}. "
                "Lower “Most standbys” or “Most spares”.",
                ("parts",),
            )

    def grades(self) -> dict[str, list[int]]:
        """The rows of each part, by its name."""
        rows: dict[str, list[int]] = {}
        for row, part in enumerate(self.parts):
            rows.setdefault(part.name, []).append(row)
        return rows

    def row_of(self, stock: Stock, grades: list[int]) -> int | None:
        """Which of a part's rows the stock is of. A part's only grade need not be named."""
        if len(grades) == 1 and stock.option is None:
            return grades[0]
        return next((row for row in grades if self.parts[row].option == stock.option), None)

    def plan_problems(self, plan: Plan) -> Iterator[Problem]:
        grades = self.grades()
        for fault in repeats("stock", [stock.name for stock in plan.stock]):
            yield Problem(fault.message.replace("row its own name", "part one row"), fault.where)
        for index, stock in enumerate(plan.stock):
            if stock.name not in grades:
                yield Problem("is not in the table of parts.", ("stock", index, "name"))
            elif self.row_of(stock, grades[stock.name]) is None:
                options = [self.parts[row].option for row in grades[stock.name]]
                allowed = listing(f"“{option}”" if option else "empty" for option in options).replace(" and ", " or ")
                yield Problem(f"must be {allowed}.", ("stock", index, "option"))
        listed = {stock.name for stock in plan.stock}
        for name, rows in grades.items():
            if len(rows) > 1 and name not in listed:
                yield Problem(f"needs a row for “{name}”, to say which grade is in use.", ("stock",))
        if sum(stock.standbys + stock.spares for stock in plan.stock) > MOST_COMBINATIONS:
            yield Problem(f"holds too many units: the limit is {MOST_COMBINATIONS:,} in all.", ("stock",))
