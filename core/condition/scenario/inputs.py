"""The inputs of the Condition model, and its plan."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from ...base.fields import FRACTION, MONEY, TIME, Name, declare
from ...base.problems import InputError, Problem
from ...base.records import BaseScenario, Record, SparseRecord, repeats
from ...base.words import count, listing
from ...maths.transition_matrix import matrix_problems
from .rules import follow
from .wear_tables import wear_of

MOST_GROUPS = 50
MOST_IN_GROUP = 8
MOST_INTERVALS = 156
MOST_READINGS = 30
MOST_RULES = 150_000
MOST_FAILURES = 1e60
"""For one unit over the whole horizon. Past this, costs and their squares would overflow."""

HAZARD = f"failures per {TIME}"


class Group(Record):
    """Units in parallel that share a load. The system needs every group."""

    name: Name = declare("Group", "The name that its units give as their group.", aliases=("group name", "subsystem"))
    load: float = declare(
        "Total load",
        "What the working units share, where 1 is the load on one unit at which its life was measured.",
        ge=0,
        aliases=("load",),
    )
    required: int = declare(
        "Units needed", "How many must work for the group to work.", 1, ge=1, le=MOST_IN_GROUP, aliases=("needed", "k")
    )


class Unit(Record):
    name: Name = declare("Unit", "A name of its own.", aliases=("component", "item", "asset", "equipment"))
    group: Name = declare("Group", "The group whose load it shares.", aliases=("subsystem",))
    shape: float = declare(
        "Wear-out shape", "The Weibull shape. Above 1, failures grow more frequent with age.", gt=0, le=50
    )
    scale: float = declare(
        "Typical life",
        "The Weibull scale: the age by which 63 % have failed, at the best reading and a load of 1.",
        unit=TIME,
        gt=0,
        aliases=("life", "characteristic life"),
    )
    sensitivity: float = declare(
        "Reading sensitivity",
        "How much each step to a worse reading raises the failure rate: 0 not at all, 0.1 by a tenth, 0.7 twofold.",
        0.0,
        ge=-20,
        le=20,
        aliases=("gamma",),
    )
    repair_cost: float = declare(
        "Repair cost", "For each failure. A repair leaves the unit as worn as it was.", unit=MONEY, ge=0
    )
    replace_cost: float = declare(
        "Replacement cost", "For a planned replacement with a new unit.", unit=MONEY, ge=0, aliases=("replace cost",)
    )
    age: float = declare("Age now", "Since it was new.", 0.0, unit=TIME, ge=0)
    state: int = declare(
        "Reading now", "Its number: 0 is the best reading, 1 the next, and so on.", 0, ge=0, aliases=("reading",)
    )


class Rule(Record):
    """What to do in one situation. Ages and readings are in the order of the units."""

    interval: int = declare("Interval", "The inspection at its start. Today's is 1.", ge=1)
    ages: tuple[float, ...] = declare("Ages", "Of each unit, before replacements.", unit=TIME)
    states: tuple[Annotated[int, Field(ge=0)], ...] = declare("Readings", "Of each unit, where 0 is the best.")
    replace: tuple[Name, ...] = declare("Replace", "The names of the units to replace.")


class Plan(SparseRecord):
    """Either limits or rules."""

    limits: dict[Name, Annotated[float, Field(ge=0)] | None] | None = declare(
        "Limits", "For each group, the failure rate at which a unit is replaced, or null for never.", None, unit=HAZARD
    )
    rules: tuple[Rule, ...] | None = declare(
        "Rules", "A decision for each situation that can occur.", None, max_length=MOST_RULES
    )

    def problems(self) -> Iterator[Problem]:
        if (self.limits is None) == (self.rules is None):
            yield Problem("needs either “limits” or “rules”, and not both.")


class Scenario(BaseScenario):
    model: Literal["condition"] = "condition"
    policy: Literal["one_limit", "group_limits", "best"] = declare(
        "Kind of rule",
        "A limit looks at each unit alone. The best rule also looks at its partners and at the time left; "
        "it is for one small group.",
        "one_limit",
        choices={"one_limit": "One limit for all units", "group_limits": "A limit for each group", "best": "Best rule"},
    )
    min_reliability: float | None = declare(
        "Lowest reliability allowed",
        "The chance of getting through an interval with no repairs, in the worst situation that the rule allows.",
        None,
        unit=FRACTION,
        ge=0,
        le=1,
    )
    interval: float = declare("Time between inspections", "Units are replaced only at inspections.", unit=TIME, gt=0)
    intervals: int = declare("Intervals to plan", "The first starts today.", ge=1, le=MOST_INTERVALS)
    shutdown_cost: float = declare(
        "Shutdown cost",
        "Paid once at an inspection if replacements leave any group with fewer units than it needs.",
        0.0,
        unit=MONEY,
        ge=0,
    )
    load_exponent: float = declare(
        "Effect of load",
        "How a unit's failure rate follows its load. At twice the load, 0 leaves it alone, 1 doubles it and "
        "2 makes it fourfold.",
        0.0,
        ge=0,
        le=10,
    )
    units: tuple[Unit, ...] = declare(
        "Units",
        f"One row for each unit that is inspected and can be replaced, up to {MOST_IN_GROUP} in a group.",
        min_length=1,
        max_length=MOST_GROUPS * MOST_IN_GROUP,
    )
    groups: tuple[Group, ...] = declare(
        "Groups",
        "The units of a group share its load. The system works only while every group does.",
        min_length=1,
        max_length=MOST_GROUPS,
    )
    readings: tuple[Name, ...] | None = declare(
        "Readings", "The names of the condition readings, from the best to the worst.", None, max_length=MOST_READINGS
    )
    transitions: tuple[tuple[tuple[float, ...], ...], ...] = declare(
        "Reading changes",
        "The chances of moving from each reading to each other in one interval: a matrix for each worst reading among "
        "a unit's partners, from the best on. The last matrix also serves for all worse partners.",
        min_length=1,
        max_length=MOST_READINGS,
    )
    plan: Plan | None = declare("Today's plan", "The rule in use today, to be priced beside the recommendation.", None)

    @property
    def reading_names(self) -> tuple[str, ...]:
        return self.readings or tuple(unnamed_reading(state) for state in range(len(self.transitions[0])))

    @property
    def floor(self) -> float:
        return self.min_reliability or 0.0

    def matrix_label(self, index: int) -> str:
        names = self.reading_names
        beside = f"beside a partner at “{names[index]}”" if index < len(names) else f"matrix {index + 1}"
        return "Reading changes" if len(self.transitions) == 1 else f"Reading changes, {beside}"

    def problems(self) -> Iterator[Problem]:
        yield from repeats("units", (unit.name for unit in self.units))
        yield from repeats("groups", (group.name for group in self.groups))
        yield from self._group_problems()
        if 1 <= len(self.reading_names) <= MOST_READINGS:
            yield from self._reading_problems()
            yield from self._size_problems()
        else:
            yield Problem(f"needs from 1 to {MOST_READINGS} readings, not {len(self.reading_names)}.", ("transitions",))

    def _group_problems(self) -> Iterator[Problem]:
        names, sizes = [group.name for group in self.groups], Counter(unit.group for unit in self.units)
        for row, unit in enumerate(self.units):
            if unit.group not in names:
                message = f"there is no group “{unit.group}”. Add it to Groups, or use one of these: {listing(names)}."
                yield Problem(message, ("units", row, "group"))
        for row, group in enumerate(self.groups):
            size = sizes[group.name]
            if size == 0:
                yield Problem("has no units. Give it some in Units, or remove it.", ("groups", row))
            elif size > MOST_IN_GROUP:
                yield Problem(f"has {size} units: the limit is {MOST_IN_GROUP} in a group.", ("groups", row))
            elif group.required > size:
                message = f"must be at most {size}, since the group has {count(size, 'unit')}."
                yield Problem(message, ("groups", row, "required"))

    def _reading_problems(self) -> Iterator[Problem]:
        names = self.reading_names
        for row, name in enumerate(names):
            if name in names[:row]:
                yield Problem(f"repeats “{name}”. Give each reading its own name.", ("readings", row))
        for index, matrix in enumerate(self.transitions):
            for fault in matrix_problems(matrix, names, ("transitions", index)):
                yield Problem(fault.message, fault.where, self.matrix_label(index))
        for row, unit in enumerate(self.units):
            if unit.state >= len(names):
                message = f"must be from 0 (“{names[0]}”) to {len(names) - 1} (“{names[-1]}”), not {unit.state}."
                yield Problem(message, ("units", row, "state"))

    def _size_problems(self) -> Iterator[Problem]:
        loads = {group.name: group.load for group in self.groups}
        for row, unit in enumerate(self.units):
            oldest = unit.age + self.intervals * self.interval
            log_failures = (
                unit.shape * (math.log(oldest) - math.log(unit.scale))
                + max(unit.sensitivity, 0) * (len(self.reading_names) - 1)
                + self.load_exponent * math.log(max(loads.get(unit.group, 1), 1))
            )
            if log_failures > math.log(MOST_FAILURES):
                message = (
                    f"would fail more than {MOST_FAILURES:g} times. Check that its life, its age and the time between "
                    "inspections are in one unit, and check its shape, its sensitivity and its group's load."
                )
                yield Problem(message, ("units", row))

    def plan_problems(self, plan: Plan) -> Iterator[Problem]:
        names = [group.name for group in self.groups]
        if plan.limits is not None:
            for name in plan.limits:
                if name not in names:
                    yield Problem(f"there is no group “{name}”. The groups are {listing(names)}.", ("limits",))
            if missing := [name for name in names if name not in plan.limits]:
                yield Problem(f"add {listing(missing)}. An empty limit (null) means never replace.", ("limits",))
        elif len(names) > 1:
            yield Problem(f"are for one group, and there are {len(names)}. Give limits instead.", ("rules",))
        else:
            try:
                follow(wear_of(self)[0], plan.rules or ())
            except InputError as error:
                yield from error.problems


def unnamed_reading(state: int) -> str:
    return f"Reading {state}"
