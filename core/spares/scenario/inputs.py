"""The scenario as a whole, and its plan."""

from collections.abc import Iterator
from typing import Literal

from ...base.fields import FRACTION, MONEY, TIME, Name, declare
from ...base.problems import Problem
from ...base.records import BaseScenario, Record, repeats
from ...base.units import plural
from ...base.words import listing
from . import search_range
from .part import BOUGHT_ONCE, GRADES, MOST_UNITS, NAMES, REORDERED, Part, Words

MOST_PARTS = 5_000
MOST_COMBINATIONS = 2_000_000
MOST_LEVELS = 10_000_000
"""Combinations in a storeroom that reorders, which are priced a few at a time."""
MOST_TERMS = 500_000_000


class Stock(Record):
    name: Name = declare("Part", "As in the table of parts.", aliases=NAMES)
    option: Words = declare("Grade", "Only for a part that has several.", None, aliases=GRADES, max_length=200)
    standbys: int = declare("Standbys", "Installed beside the running unit.", 0, ge=0, le=MOST_UNITS)
    spares: int = declare("Spares", "Kept in the warehouse.", 0, aliases=("stock", "in stock"), ge=0, le=MOST_UNITS)
    order_quantity: int | None = declare(
        "Order quantity",
        "Where parts are reordered: the max is the spares, and the min is this many fewer. Empty for 1.",
        None,
        when=REORDERED,
        ge=1,
        le=MOST_UNITS + 1,
        # The plan of a storeroom that buys once is written as it always was.
        exclude_if=lambda quantity: quantity is None,
    )


class Plan(Record):
    stock: tuple[Stock, ...] = declare("Stock", "One row for each part.", min_length=1, max_length=MOST_PARTS)


class Scenario(BaseScenario):
    model: Literal["spares"] = "spares"
    supply: Literal["none", "reordered"] = declare(
        "Supply",
        "A storeroom reorders each part between a min and a max. A ship or a remote site buys once for the horizon.",
        "none",
        choices={"reordered": "Reordered, with min and max", "none": "Bought once"},
    )
    horizon: float = declare(
        "Horizon",
        "The time that costs are counted over. Stock that is bought once must last this long.",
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
    carrying_rate: float = declare(
        "Carrying rate",
        "The share of a unit's price that keeping it costs over the horizon: interest, space, insurance and scrap.",
        0.2,
        unit=FRACTION,
        when=REORDERED,
        ge=0,
    )
    usual_downtime_cost: float | None = declare(
        "Usual downtime cost",
        "The production lost while a machine stands, for every part that has no downtime cost of its own.",
        None,
        unit=f"{MONEY} per {TIME}",
        when=REORDERED,
        ge=0,
    )
    usual_order_cost: float | None = declare(
        "Usual cost of an order",
        "Of placing and receiving one order, for every part that has no such cost of its own. Empty for nothing.",
        None,
        unit=MONEY,
        when=REORDERED,
        ge=0,
    )
    usual_lead_time: float | None = declare(
        "Usual lead time", "For every part that has no lead time of its own.", None, unit=TIME, when=REORDERED, ge=0
    )
    downtime_model: Literal["exact", "published"] = declare(
        "Downtime formula",
        "The published formula charges too little for running out, so it stocks too few. Use it only to compare.",
        "exact",
        rare=True,
        choices={"exact": "Exact", "published": "As published"},
        when=BOUGHT_ONCE,
    )
    parts: tuple[Part, ...] = declare(
        "Parts",
        "One row for each part. Upload or paste your parts list as it is: usage by the year or by the month can stand "
        "for the failure rate, and its min and max become today's plan.",
        min_length=1,
        max_length=MOST_PARTS,
    )
    plan: Plan | None = declare("Today's plan", "The standbys and spares that you keep today.", None)

    def problems(self) -> Iterator[Problem]:
        for fault in repeats("parts", [(part.name, part.option) for part in self.parts]):
            yield Problem(f"{fault.message.removesuffix('.')}, or its own grade.", fault.where)
        if gaps := [*self._gaps("downtime_cost"), *(self._gaps("lead_time") if self.reorders else ())]:
            yield from gaps
        else:
            yield from self._too_large()

    def _gaps(self, column: str) -> Iterator[Problem]:
        """A column that is empty throughout is asked for once."""
        rows = [row for row, part in enumerate(self.parts) if getattr(part, column) is None]
        if not self.reorders:
            yield from (Problem("needs a value.", ("parts", row, column)) for row in rows)
        elif getattr(self, f"usual_{column}") is None:
            if len(rows) == len(self.parts):
                unit = (
                    f"as an amount per {self.time_unit}"
                    if column == "downtime_cost"
                    else f"in {plural(self.time_unit)}"
                )
                yield Problem(f"needs a value, as no part has its own. Give one for all, {unit}.", (f"usual_{column}",))
            else:
                yield from (Problem("needs a value, or a usual one for all.", ("parts", row, column)) for row in rows)

    def _too_large(self) -> Iterator[Problem]:
        size, terms, most = 0, 0, MOST_LEVELS if self.reorders else MOST_COMBINATIONS
        for row, part in enumerate(self.parts):
            standbys, spares = self.reach(part)
            if max(standbys, spares) <= MOST_UNITS and self.in_lead_time(part) <= MOST_UNITS:
                if self.reorders:
                    spares = max(spares, search_range.most_likely(self.in_lead_time(part)))
                    fitted = search_range.most_likely(part.machines * part.failure_rate * part.swap_time)
                    terms += (standbys + 1) * (spares + 1) * min(standbys + part.machines, fitted)
                size += (standbys + 1) * (spares + 1)
            elif self.reorders and self.keeping(part) == 0 and self.in_lead_time(part) <= MOST_UNITS:
                message = "is needed: the part costs nothing to keep, so a larger order is always cheaper."
                yield Problem(message, ("parts", row, "max_spares"))
            else:
                other = "lead time" if self.reorders else "horizon"
                message = (
                    f"could call for more than {MOST_UNITS:,} units. Check that it and the {other} have the same time "
                    f"unit, or {'count the part in packs' if self.reorders else 'limit the standbys and spares'}."
                )
                yield Problem(message, ("parts", row, "failure_rate"))
        if size > most:
            yield Problem(
                f"allow {size:,} combinations of standbys and spares: the limit is {most:,}. "
                "Lower “Most standbys” or “Most spares”.",
                ("parts",),
            )
        elif terms > MOST_TERMS:
            message = "have too many units being fitted at once to work out. Check the unit of “Time to fit a spare”."
            yield Problem(message, ("parts",))

    @property
    def reorders(self) -> bool:
        return self.supply == "reordered"

    def own_or_usual(self, part: Part, column: Literal["lead_time", "downtime_cost", "order_cost"]) -> float:
        own: float | None = getattr(part, column)
        return (getattr(self, f"usual_{column}") or 0.0) if own is None else own

    def in_lead_time(self, part: Part) -> float:
        """The units that are asked for, on average, while an order is on its way."""
        return part.machines * part.failure_rate * self.own_or_usual(part, "lead_time") if self.reorders else 0.0

    def keeping(self, part: Part) -> float:
        """The cost of one unit on the shelf for the whole horizon, in a storeroom that reorders."""
        return self.carrying_rate * part.price + part.holding_cost

    def reach(self, part: Part) -> tuple[int, int]:
        """The most standbys and spares worth trying."""
        if self.reorders:
            rate = part.machines * part.failure_rate
            standbys = search_range.most_likely(self.in_lead_time(part) + rate * part.swap_time)
            switching = self.own_or_usual(part, "downtime_cost") * part.switch_time * (part.max_standbys != 0)
            spares = search_range.highest_max(
                self.in_lead_time(part),
                self.keeping(part),
                self.horizon * rate * self.own_or_usual(part, "order_cost") * (part.repair_cost is None),
                self.horizon * rate * switching,
                part.min_fill_rate,
            )
            if spares > MOST_UNITS:
                spares = min(spares, max(self._most_allowed(part), standbys))
        else:
            standbys = spares = search_range.most_failures(part.failure_rate * self.horizon)
        return (
            standbys if part.max_standbys is None else min(part.max_standbys, standbys),
            spares if part.max_spares is None else min(part.max_spares, spares),
        )

    def _most_allowed(self, part: Part) -> int:
        """The spares that the budget and the warehouse would allow, were this the only part."""
        shares = ((self.budget, part.price, part.on_hand), (self.warehouse_capacity, part.space, 0))
        most = [owned + limit / each + 1 for limit, each, owned in shares if limit is not None and each]
        return int(min([*most, MOST_UNITS + 1]))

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
        if repeated := list(repeats("stock", [stock.name for stock in plan.stock])):
            yield from (
                Problem(each.message.replace("row its own name", "part one row"), each.where) for each in repeated
            )
            return
        for index, stock in enumerate(plan.stock):
            if stock.name not in grades:
                yield Problem("is not in the table of parts.", ("stock", index, "name"))
            elif (row := self.row_of(stock, grades[stock.name])) is None:
                options = [self.parts[row].option for row in grades[stock.name]]
                allowed = listing(f"“{option}”" if option else "empty" for option in options).replace(" and ", " or ")
                yield Problem(f"must be {allowed}.", ("stock", index, "option"))
            elif self.reorders and (quantity := stock.order_quantity or 1) > 1:
                if self.parts[row].repair_cost is not None:
                    message = "must be 1, which is a min one below the max: a repaired part is sent off singly."
                    yield Problem(message, ("stock", index, "order_quantity"))
                elif quantity > stock.spares + 1:
                    message = f"must be at most {stock.spares + 1:,}, one more than the spares, which is a min of -1."
                    yield Problem(message, ("stock", index, "order_quantity"))
        listed = {stock.name for stock in plan.stock}
        for name, rows in grades.items():
            if len(rows) > 1 and name not in listed:
                yield Problem(f"needs a row for “{name}”, to say which grade is in use.", ("stock",))
        if sum(stock.standbys + stock.spares for stock in plan.stock) > MOST_COMBINATIONS:
            yield Problem(f"holds too many units: the limit is {MOST_COMBINATIONS:,} in all.", ("stock",))
