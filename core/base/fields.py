"""Field declarations: each input's label, unit, help and limits, stated once.

Widgets, table columns, error messages and the field reference all read them from here.
"""

import datetime
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, StringConstraints
from pydantic.fields import FieldInfo

Kind = Literal["number", "integer", "text", "choice", "flag", "date", "periods", "nested"]

MONEY = "{money}"
TIME = "{time}"
FRACTION = "0 to 1"
"""Stored as 0 to 1; figures and the sidebar show it in percent."""

LAST_PERIOD = 10_000


def declare(
    label: str,
    help: str,
    default: Any = ...,
    *,
    unit: str = "",
    rare: bool = False,
    choices: Mapping[str, str] | None = None,
    aliases: Iterable[str] = (),
    when: tuple[str, str] | None = None,
    **limits: Any,
) -> Any:
    """Declare a field.

    `unit` may hold MONEY and TIME. `rare` folds the field away. `choices` names the values of a Literal.
    `aliases` are other headers that a spreadsheet may use. `when` is the (field, value) under which it matters.
    `limits` are pydantic's: ge, gt, le, lt, min_length, max_length.
    """
    extra: dict[str, Any] = {
        "unit": unit,
        "rare": rare,
        "choices": dict(choices or {}),
        "aliases": tuple(aliases),
        "when": when,
    }
    return Field(default, title=label, description=help, json_schema_extra=extra, **limits)


@dataclass(frozen=True)
class Entry:
    """A field as forms and tables see it: one widget, or one column."""

    name: str
    label: str
    kind: Kind = "number"
    help: str = ""
    unit: str = ""
    required: bool = False
    nullable: bool = False
    default: Any = None
    rare: bool = False
    choices: Mapping[str, str] = field(default_factory=dict)
    aliases: tuple[str, ...] = ()
    when: tuple[str, str] | None = None
    limits: Mapping[str, float] = field(default_factory=dict)
    record: type[BaseModel] | None = None
    """For a nested field, the type of its rows."""

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "integer")

    def applies(self, values: Mapping[str, Any]) -> bool:
        """Whether it matters under the choices among a scenario's single values."""
        return self.when is None or values.get(self.when[0]) == self.when[1]


@cache
def entries(record: type[BaseModel]) -> dict[str, Entry]:
    """The declared fields of a scenario or a row, in order."""
    return {name: _entry(name, info) for name, info in record.model_fields.items() if info.title}


def _entry(name: str, info: FieldInfo) -> Entry:
    optional = get_origin(info.annotation) in (Union, UnionType) and NoneType in get_args(info.annotation)
    annotation = get_args(info.annotation)[0] if optional else info.annotation
    if get_origin(annotation) is Annotated:
        annotation = get_args(annotation)[0]
    inner = get_args(annotation)[0] if get_origin(annotation) is tuple else annotation
    extra: dict[str, Any] = info.json_schema_extra if isinstance(info.json_schema_extra, dict) else {}
    bounds = ("ge", "gt", "le", "lt", "min_length", "max_length")
    return Entry(
        name=name,
        label=info.title or name,
        kind=_kind(annotation),
        help=info.description or "",
        required=info.is_required(),
        nullable=optional,
        default=None if info.is_required() else info.default,
        limits={
            key: value for rule in info.metadata for key in bounds if (value := getattr(rule, key, None)) is not None
        },
        record=inner if isinstance(inner, type) and issubclass(inner, BaseModel) else None,
        **extra,
    )


def _kind(annotation: Any) -> Kind:
    if get_origin(annotation) is Literal:
        return "choice"
    kinds: dict[Any, Kind] = {
        float: "number",
        int: "integer",
        str: "text",
        bool: "flag",
        datetime.date: "date",
        tuple[int, ...]: "periods",
    }
    return kinds.get(annotation, "nested")


def parse_periods(value: Any) -> Any:
    """Read "3, 7-9" as 3, 7, 8, 9. Anything but text is left to the field's own checks."""
    if not isinstance(value, str):
        return value
    periods: list[int] = []
    for piece in re.split(r"[,;،\s]+", re.sub(r" ?[-–] ?", "-", " ".join(value.split()))):
        match = re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", piece)
        if match and int(match[1]) <= int(match[2] or match[1]) and len(periods) < LAST_PERIOD:
            periods.extend(range(int(match[1]), int(match[2] or match[1]) + 1))
        elif piece:
            raise ValueError(f"“{piece[:40]}” is not a period. Write numbers or ranges, such as 3, 7-9.")
    return periods


def write_periods(periods: Iterable[int] | str | None) -> str:
    """The text that `parse_periods` reads back."""
    return periods if isinstance(periods, str) else ", ".join(map(str, periods or ()))


def _ordered(periods: tuple[int, ...]) -> tuple[int, ...]:
    if min(periods, default=1) < 1:
        raise ValueError(f"periods count from 1, so there is no period {min(periods)}.")
    return tuple(sorted(set(periods)))


Periods = Annotated[tuple[int, ...], BeforeValidator(parse_periods), AfterValidator(_ordered)]
"""Period numbers from 1, sorted, given as a list or as text."""

Name = Annotated[str, StringConstraints(min_length=1, max_length=200)]
