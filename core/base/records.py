"""The base of every scenario: frozen, strict about unknown fields, and checked as a whole."""

import json
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from typing import Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, SerializerFunctionWrapHandler, model_serializer, model_validator

from .fields import declare, entries
from .problems import Problem, refuse

VERSION = 1
LARGEST_NUMBER = 1e30
_NUMBERS = (int, float)

Data = dict[str, Any]
"""A scenario as JSON values. It may be invalid: it is also what the user has typed so far."""

Effort = Literal["quick", "standard", "thorough"]


class Record(BaseModel):
    """A scenario, one of its rows, or a plan."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True)

    def problems(self) -> Iterator[Problem]:
        """Faults that no single field shows. Their paths start at this record."""
        return iter(())

    @model_validator(mode="before")
    @classmethod
    def _refuse_odd_numbers(cls, data: Any) -> Any:
        # This runs for every row, so the usual case takes no more than one look at each value.
        for value in data.values() if isinstance(data, dict) else ():
            if isinstance(value, _NUMBERS) and (type(value) is bool or abs(value) > LARGEST_NUMBER):
                refuse(_odd_numbers(cls, data))
                break
        return data

    @model_validator(mode="after")
    def _refuse_problems(self) -> Self:
        refuse(self.problems())
        return self


class SparseRecord(Record):
    """A record that comes in several forms, and writes only the parts of its own."""

    @model_serializer(mode="wrap")
    def _without_absent_parts(self, write: SerializerFunctionWrapHandler) -> Data:
        return {key: value for key, value in write(self).items() if value is not None}


def _odd_numbers(record: type[BaseModel], data: Data) -> Iterator[Problem]:
    declared = entries(record)
    for name, value in data.items():
        if isinstance(value, int | float) and name in declared and declared[name].numeric:
            if isinstance(value, bool):
                yield Problem("must be a number, not true or false.", (name,))
            elif LARGEST_NUMBER < abs(value) < float("inf"):
                yield Problem(f"is too large: the limit is {LARGEST_NUMBER:g}.", (name,))


class BaseScenario(Record):
    """The fields that every model has. A model narrows `model` and `plan`, and adds its own."""

    reads_plan: ClassVar[bool] = False
    """Whether today's plan can change what `solve` recommends."""
    not_guesses: ClassVar[frozenset[str]] = frozenset()
    """Fields, columns and tables that are chosen or worked out, so that nobody asks what if they were wrong."""

    version: Literal[1] = 1
    model: str
    name: str = declare("Name", "Shown on the page and in the names of downloads.", "", rare=True, max_length=200)
    time_unit: str = declare(
        "Time unit",
        "The unit of every time that you enter, such as hour, day or month. Changing it converts nothing.",
        "period",
        rare=True,
        min_length=1,
        max_length=30,
    )
    currency: str = declare("Currency", "Labels amounts of money. It converts nothing.", "", rare=True, max_length=30)
    effort: Effort = declare(
        "Search effort",
        "How long to look for a better plan and a tighter proof. It matters only for large or hard cases.",
        "standard",
        rare=True,
        choices={"quick": "Quick", "standard": "Standard", "thorough": "Thorough"},
    )
    plan: Any = None

    def plan_problems(self, plan: Any) -> Iterator[Problem]:
        """Why a plan cannot be priced on this scenario. Their paths start at the plan.

        A plan that merely breaks a limit can be priced: `evaluate` reports that.
        """
        return iter(())

    def check_plan(self, plan: Any) -> None:
        refuse(replace(fault, where=("plan", *fault.where)) for fault in self.plan_problems(plan))

    @model_validator(mode="after")
    def _refuse_unusable_plan(self) -> Self:
        if self.plan is not None:
            self.check_plan(self.plan)
        return self

    def to_data(self) -> Data:
        return self.model_dump(mode="json")

    def to_json(self, indent: int | None = None) -> str:
        """The whole scenario, defaults included, so that a later change of default cannot alter it."""
        separators = None if indent else (",", ":")
        return json.dumps(self.to_data(), ensure_ascii=False, indent=indent, separators=separators)


def repeats(table: str, keys: Iterable[Hashable], column: str = "name") -> Iterator[Problem]:
    """A problem for each row whose key an earlier row already has."""
    first: dict[Hashable, int] = {}
    for row, key in enumerate(keys):
        if first.setdefault(key, row) != row:
            yield Problem(f"repeats row {first[key] + 1}. Give each row its own name.", (table, row, column))
