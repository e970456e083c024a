"""The inputs of the intervals model, and its plan."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, Field

from ...base.fields import FRACTION, MONEY, TIME, Name, declare
from ...base.problems import Problem
from ...base.records import LARGEST_NUMBER, BaseScenario, Record, SparseRecord, repeats

MOST_COMPONENTS = 5_000
MOST_ALLOWED = 60
LEAST_SHAPE, MOST_SHAPE = 0.1, 100.0
MOST_SHAPE_DOUBT = 1.0
MOST_RATIO = 1e6
HORIZONS_OF_LIFE = 20

AfterFailure = Literal["new", "old"]
Interval = Annotated[float, Field(ge=1 / LARGEST_NUMBER, le=LARGEST_NUMBER, strict=True)]

NAMES = ("component name", "part", "item", "equipment", "asset", "description")
_SHORTEST = 1 / LARGEST_NUMBER


def _fitted(label: str, help: str, **limits: Any) -> Any:
    return declare(label, f"{help} A fit to your records fills it in.", None, rare=True, **limits)


class Component(SparseRecord):
    name: Name = declare("Component", "What is replaced or overhauled.", aliases=NAMES)
    count: int = declare(
        "Units", "How many alike units this row stands for.", 1, aliases=("quantity", "qty", "number"), ge=0, le=10**9
    )
    shape: float = declare(
        "Wear shape",
        "The Weibull shape. Above 1 it fails more often as it ages. At 1 or below, age does not matter or even helps.",
        aliases=("Weibull shape",),
        ge=LEAST_SHAPE,
        le=MOST_SHAPE,
    )
    scale: float = declare(
        "Typical life",
        "The Weibull scale: the age by which 63 % of new units have failed.",
        unit=TIME,
        aliases=("Weibull scale", "characteristic life"),
        ge=_SHORTEST,
    )
    after_failure: AfterFailure = declare(
        "After a failure",
        "A replaced part starts its life again. A patched one is as worn as before, until it is overhauled.",
        "new",
        choices={"new": "Replaced", "old": "Patched"},
    )
    planned_cost: float = declare(
        "Planned job cost",
        "Parts and labour for one planned replacement or overhaul, without lost production.",
        unit=MONEY,
        aliases=("planned cost", "preventive cost", "PM cost", "replacement cost", "overhaul cost"),
        ge=0,
    )
    planned_time: float = declare(
        "Planned job time",
        "How long one planned job stops production and takes the crew.",
        0.0,
        unit=TIME,
        aliases=("planned downtime", "PM time"),
        ge=0,
    )
    failure_cost: float = declare(
        "Failure cost",
        "Parts, labour and damage for one failure, without lost production.",
        unit=MONEY,
        aliases=("corrective cost", "breakdown cost", "CM cost"),
        ge=0,
    )
    failure_time: float = declare(
        "Failure downtime",
        "How long one failure stops production.",
        0.0,
        unit=TIME,
        aliases=("breakdown time", "repair time", "MTTR"),
        ge=0,
    )
    failures_seen: float | None = declare(
        "Failures seen",
        "From about how many failures the shape and life are known. The fewer, the more careful the advice. "
        "Empty takes them as certain.",
        None,
        ge=1,
        le=1e9,
    )
    max_age: float | None = declare(
        "Age limit",
        "A legal or maker's limit that the interval may not pass. Empty for none.",
        None,
        unit=TIME,
        rare=True,
        aliases=("maximum age", "max interval"),
        ge=_SHORTEST,
    )
    downtime_cost: float | None = declare(
        "Own downtime cost",
        "For a component whose stops cost more or less than the plant's. Empty for the plant's.",
        None,
        unit=f"{MONEY} per {TIME}",
        rare=True,
        ge=0,
    )
    longest_life: float | None = declare(
        "Own longest life",
        "The age at which this unit is renewed anyway, if it is only patched. Empty for the plant's.",
        None,
        unit=TIME,
        rare=True,
        ge=_SHORTEST,
    )
    shape_doubt: float | None = _fitted(
        "Doubt of the shape", "The standard deviation of the shape's logarithm.", ge=0, le=MOST_SHAPE_DOUBT
    )
    typical_age_ratio: float | None = _fitted(
        "Typical age ratio",
        "The age at which the records tell the wear best, divided by the typical life.",
        ge=1 / MOST_RATIO,
        le=MOST_RATIO,
    )
    other_chance: float | None = _fitted(
        "Chance of the other fit",
        "That failures are really patched where this row says replaced, or the other way round.",
        unit=FRACTION,
        ge=0,
        le=1,
    )
    other_shape: float | None = _fitted(
        "Other fit: shape", "The wear shape in that case.", ge=LEAST_SHAPE, le=MOST_SHAPE
    )
    other_scale_ratio: float | None = _fitted(
        "Other fit: life ratio",
        "The typical life in that case, divided by this row's.",
        ge=1 / MOST_RATIO,
        le=MOST_RATIO,
    )
    other_failures_seen: float | None = _fitted(
        "Other fit: failures seen", "The failures behind the other fit.", ge=1, le=1e9
    )
    other_shape_doubt: float | None = _fitted(
        "Other fit: doubt of the shape", "The same doubt, of the other fit.", ge=0, le=MOST_SHAPE_DOUBT
    )
    other_typical_age_ratio: float | None = _fitted(
        "Other fit: typical age ratio",
        "The other fit's typical age, divided by its own typical life.",
        ge=1 / MOST_RATIO,
        le=MOST_RATIO,
    )

    def problems(self) -> Iterator[Problem]:
        if self.failures_seen is not None and self.other_chance:
            for name in ("other_shape", "other_scale_ratio"):
                if getattr(self, name) is None:
                    yield Problem("needs a value where the other fit has a chance. Or empty that chance.", (name,))


FITTED_COLUMNS = (
    "shape_doubt",
    "typical_age_ratio",
    *(name for name in Component.model_fields if name.startswith("other_")),
)


class Plan(Record):
    intervals: dict[Name, Interval | None] = declare(
        "Intervals", "By component: the age at which it gets planned work, or null for none."
    )


class Scenario(BaseScenario):
    reads_plan: ClassVar[bool] = True
    not_guesses: ClassVar[frozenset[str]] = frozenset(
        ("horizon", "min_confidence", "allowed_intervals", "count", "failures_seen", *FITTED_COLUMNS)
    )

    model: Literal["intervals"] = "intervals"
    horizon: float = declare(
        "Horizon", "The span that costs and limits cover: usually a year.", 1.0, unit=TIME, ge=_SHORTEST
    )
    downtime_cost: float = declare(
        "Downtime cost",
        "The production lost while a unit stands, for a failure or for a planned job.",
        0.0,
        unit=f"{MONEY} per {TIME}",
        ge=0,
    )
    budget: float | None = declare(
        "Budget for planned work",
        "The most to spend on planned jobs over the horizon. Empty for no limit.",
        None,
        unit=MONEY,
        ge=0,
    )
    max_planned_time: float | None = declare(
        "Crew time for planned work",
        "The most time that planned jobs may take over the horizon, all added up. Empty for no limit.",
        None,
        unit=TIME,
        ge=0,
    )
    min_confidence: float = declare(
        "How sure a change must be",
        "Where a life is in doubt, today's interval stays unless a change is at least this sure to pay. "
        "0 takes the lowest average cost, however unsure.",
        0.8,
        unit=FRACTION,
        ge=0,
        le=1,
    )
    longest_life: float | None = declare(
        "Longest life",
        f"The age at which a unit that is only patched is renewed anyway. Empty for {HORIZONS_OF_LIFE} horizons.",
        None,
        unit=TIME,
        rare=True,
        ge=_SHORTEST,
    )
    components: tuple[Component, ...] = declare(
        "Components",
        "One row for each kind of part or machine, with its life and what planned work and a failure cost.",
        min_length=1,
        max_length=MOST_COMPONENTS,
    )
    allowed_intervals: Annotated[
        tuple[Interval, ...] | None, AfterValidator(lambda values: tuple(sorted(set(values))) if values else None)
    ] = declare(
        "Allowed intervals",
        "The only intervals that your maintenance system uses, besides none at all. Empty allows any.",
        None,
        unit=TIME,
    )
    plan: Plan | None = declare("Today's plan", "The intervals that you keep today.", None)

    def problems(self) -> Iterator[Problem]:
        yield from repeats("components", [row.name for row in self.components])
        if len(self.allowed_intervals or ()) > MOST_ALLOWED:
            yield Problem(f"has too many entries: the limit is {MOST_ALLOWED}.", ("allowed_intervals",))

    def plan_problems(self, plan: Plan) -> Iterator[Problem]:
        names = {row.name for row in self.components}
        for name in plan.intervals:
            if name not in names:
                yield Problem("is not in the table of components.", ("intervals", name))

    def downtime_cost_of(self, row: Component) -> float:
        return self.downtime_cost if row.downtime_cost is None else row.downtime_cost

    def longest_life_of(self, row: Component) -> float:
        return row.longest_life or self.longest_life or HORIZONS_OF_LIFE * self.horizon
