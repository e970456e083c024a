"""The register: what an export says of each component and asset, and what the user has typed over it.

It is the stored format, in a file and in a link. It holds sums and fits, never an order. Times are in days. What the
log could not give is None here, and `cells` estimates it.
"""

import datetime
import json
import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field, StringConstraints

from ..base.fields import MONEY, TIME, Name, declare
from ..base.problems import Problem
from ..base.records import Data, Record, SparseRecord, repeats
from ..fit.answers import Answers
from ..sharing.files import read_record

YEAR = 365.25
MOST_COMPONENTS = 5_000
MOST_ASSETS = 50_000
LONGEST = 1e6
"""Days. No time in a register is longer."""
PER_HOUR = f"{MONEY} per hour"
NEVER = "never"
MISTYPED, UNBOOKED = 0.03, 0.1
"""Past these shares of the jobs, an export is too untidy for the model's own chances."""

AfterFailure = Literal["new", "old"]
Sentence = Annotated[str, StringConstraints(max_length=2_000)]
Days = Annotated[float, Field(ge=0, le=LONGEST)]
Tally = Annotated[int, Field(ge=0, le=10**9)]
Positive = Annotated[float, Field(ge=1e-30, le=1e30)]


def _cell(label: str, help: str, unit: str = "", **more: Any) -> Any:
    return declare(label, help, None, unit=unit, **more)


class TypedSums(SparseRecord):
    """The cells of an asset that the user has typed."""

    failures: int | None = _cell("Failures", "In the whole export.", ge=0, le=10**9)
    planned: int | None = _cell("Planned jobs", "Planned replacements and overhauls in the export.", ge=0, le=10**9)
    cost: float | None = _cell("Cost", "Of all its orders, inspections too, without the price of downtime.", MONEY)
    downtime: float | None = _cell("Downtime", "Of all its orders.", TIME, ge=0)


class Typed(TypedSums):
    """The cells of a component that the user has typed."""

    count: int | None = _cell("Units", "How many there are. The export shows only those with an order.", ge=1, le=10**6)
    interval: Annotated[float, Field(ge=0.01, le=LONGEST)] | Literal["never"] | None = _cell(
        "Today's interval", "The usual age at a planned replacement or overhaul, or “never”.", TIME
    )
    failure_cost: float | None = _cell("Cost of a failure", "Parts and labour, without downtime.", MONEY, ge=0)
    failure_time: float | None = _cell("Downtime of a failure", "On average.", TIME, ge=0, le=LONGEST)
    planned_cost: float | None = _cell("Cost of a planned job", "Parts and labour, without downtime.", MONEY, ge=0)
    planned_time: float | None = _cell("Downtime of a planned job", "On average.", TIME, ge=0, le=LONGEST)
    after_failure: AfterFailure | None = _cell(
        "After a failure",
        "A replaced part is new. A patched one is as worn as before.",
        choices={"new": "Replaced", "old": "Patched"},
    )
    shape: float | None = _cell("Wear-out shape", "The Weibull shape. Above 1 it fails more with age.", ge=0.1, le=50)
    scale: float | None = _cell("Typical life", "The Weibull scale.", TIME, ge=0.01, le=LONGEST)
    downtime_cost: float | None = _cell(
        "Own price of downtime", "Where it differs from the plant's: 0 if a standby takes over.", PER_HOUR, ge=0
    )


class Law(Record):
    """A fit with its doubt, as `core.intervals.Belief` describes it."""

    shape: float = Field(ge=0.01, le=1_000)
    scale: Positive
    shape_doubt: float = Field(ge=0, le=10)
    age: Positive
    failures: Positive


class Life(Record):
    new: Law
    old: Law
    chance_old: float = Field(ge=0, le=1)


class Sums(Record):
    """Cost and downtime are None where the export has no such column."""

    orders: Tally
    failures: Tally
    planned: Tally
    cost: float | None = Field(ge=-1e30, le=1e30)
    downtime: float | None = Field(ge=0, le=1e30)
    cost_of_failures: float = Field(ge=-1e30, le=1e30)
    downtime_of_failures: float = Field(ge=0, le=1e30)


class Component(Sums):
    name: Name
    count: int = Field(ge=1, le=10**6)
    watched: float = Field(ge=0, le=1e30)
    """The days that the export covers, summed over its units."""
    failure_cost: Positive | None
    failure_time: Days | None
    planned_cost: Positive | None
    planned_time: Days | None
    interval: Annotated[float, Field(gt=0, le=LONGEST)] | Literal["never"] | None
    """None where there is planned work and the export does not show at what age."""
    life: Life | None
    """None with too little history."""
    retyped: tuple[Tally, Tally] | None = None
    """Its failures and planned jobs as the advice counts them, where some orders were taken for another type."""
    cautions: tuple[Sentence, ...] = Field((), max_length=10)
    typed: Typed = Typed()


class Asset(Sums):
    name: Name
    ages: dict[Name, tuple[Days, Days]] = Field(max_length=MOST_COMPONENTS)
    """Of each of its components on the last day: since its last failure or planned job, and since the last planned."""
    typed: TypedSums = TypedSums()


class Month(Sums):
    month: str = Field(pattern=r"^\d{4}-(0[1-9]|1[0-2])$")


class Register(Record):
    version: Literal[1] = 1
    model: Literal["plant"] = "plant"
    name: str = declare("Name", "Shown on the page and in the names of downloads.", "", max_length=200)
    currency: str = declare("Currency", "Labels amounts of money. It converts nothing.", "", max_length=30)
    downtime_cost: float | None = _cell(
        "Price of downtime", "What you lose for each hour that a machine stands.", PER_HOUR, ge=0
    )
    typical_failure_cost: float | None = _cell(
        "Typical cost of a failure", "Parts and labour, wherever the export gives none.", MONEY, ge=0
    )
    typical_planned_cost: float | None = _cell(
        "Typical cost of a planned job", "Of one replacement or overhaul, wherever the export gives none.", MONEY, ge=0
    )
    typical_planned_time: float | None = _cell(
        "Typical downtime of a planned job", "Wherever the export gives none.", TIME, ge=0, le=LONGEST
    )
    made_up: bool = False
    """Whether it is the sample, of which nothing may pass into a user's register."""
    first_day: datetime.date
    last_day: datetime.date
    totals: Sums
    unbooked: float = Field(0.0, ge=0, le=1)
    """The share of failures and planned jobs with no cost booked."""
    mistyped: float = Field(0.0, ge=0, le=1)
    """The orders that look like another type, as a share of those jobs."""
    keep_types: bool = False
    """Whether the user has said that every order's type is right, whatever it looks like."""
    components: tuple[Component, ...] = Field(min_length=1, max_length=MOST_COMPONENTS)
    assets: tuple[Asset, ...] = Field(min_length=1, max_length=MOST_ASSETS)
    months: tuple[Month, ...] = Field(max_length=10_000)
    answers: Answers = Answers()
    notes: tuple[Sentence, ...] = Field((), max_length=200)
    checks: tuple[Sentence, ...] = Field((), max_length=50)
    """What is odd about the export's money, and the rows that were left out."""
    changes: tuple[Sentence, ...] = Field((), max_length=50)
    """Against the export before this one."""

    @property
    def years(self) -> float:
        return ((self.last_day - self.first_day).days + 1) / YEAR

    def problems(self) -> Iterator[Problem]:
        if not datetime.date(1000, 1, 1) <= self.first_day <= self.last_day < datetime.date(9000, 1, 1):
            yield Problem("must be on or after the first day, and both in the years 1000 to 8999.", ("last_day",))
        yield from repeats("components", (row.name for row in self.components))
        yield from repeats("assets", (row.name for row in self.assets))

    def to_data(self) -> Data:
        return self.model_dump(mode="json")

    def to_json(self, indent: int | None = None) -> str:
        return json.dumps(self.to_data(), ensure_ascii=False, indent=indent, separators=None if indent else (",", ":"))


def read_register(content: bytes | str) -> Register:
    """From JSON, or raise an InputError."""
    return read_record(content, Register, "register")


def is_register(content: bytes) -> bool:
    """Whether a file is JSON, as no export is."""
    return re.match(rb'(\xef\xbb\xbf)?\s*\{\s*"', content) is not None
