"""Counting the rows, keys and nested entries of JSON values before any is validated.

The limits come from a record's own annotations, so they hold for every record and every field.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel, TypeAdapter

from .fields import parse_periods
from .problems import MOST_FAULTS, InputError, Path, Problem
from .records import Record

MOST_ENTRIES = 10_000
"""Of a list or a mapping that declares no `max_length`."""
MOST_IN_TEXT = 500_000
"""Characters and numbers in all lists that are written as text: "1-9999" is short, and stands for much."""


@dataclass(frozen=True)
class Shape:
    """What an annotation can hold."""

    annotation: Any
    record: type[BaseModel] | None = None
    containers: Mapping[type, Any] = field(default_factory=dict)
    """The annotation of the entries, if it may be a `list` or a `dict`."""

    def holds(self, value: Any) -> bool:
        if isinstance(value, dict):
            return self.record is not None or dict in self.containers
        return isinstance(value, list | tuple) and list in self.containers

    def parts(self, value: Any) -> Iterator[tuple[Any, "Shape", Any]]:
        """Of a value that it holds: the key or index, shape and value of each entry, or of each nested field."""
        if self.record and isinstance(value, dict):
            return ((name, inner, value[name]) for name, (inner, _) in self.nested.items() if name in value)
        inner = self.entry(value)
        return ((step, inner, part) for step, part in (value.items() if isinstance(value, dict) else enumerate(value)))

    def entry(self, value: Any) -> "Shape":
        return shape_of(self.containers[dict if isinstance(value, dict) else list])

    @cached_property
    def nested(self) -> dict[str, tuple["Shape", int]]:
        """A record's fields that hold more than one value, each with the most entries that it may have."""
        found = {}
        for name, info in (self.record.model_fields if self.record else {}).items():
            annotation: Any = info.annotation
            if not (inner := shape_of(annotation)).plain:
                declared = [rule.max_length for rule in info.metadata if getattr(rule, "max_length", None)]
                found[name] = inner, min(declared, default=MOST_ENTRIES)
        return found

    @cached_property
    def fields(self) -> int:
        return len(self.record.model_fields) if self.record else 0

    @cached_property
    def plain(self) -> bool:
        return not (self.record or self.containers)

    @cached_property
    def flat(self) -> bool:
        """Whether it is a list or a mapping of single values."""
        return bool(self.containers) and not self.record and all(shape_of(e).plain for e in self.containers.values())

    @cached_property
    def deep(self) -> bool:
        """Whether it holds rows, or lists in lists, which multiply."""
        if self.record:
            return not all(inner.flat for inner, _ in self.nested.values())
        return not (self.plain or self.flat)

    @cached_property
    def validate(self) -> Callable[[Any], Any]:
        adapter: TypeAdapter[Any] = TypeAdapter(self.annotation, config=None if self.record else Record.model_config)
        return adapter.validator.validate_python


@cache
def shape_of(annotation: Any) -> Shape:
    record = None
    containers: dict[type, Any] = {}
    for form in _forms(annotation):
        origin, arguments = get_origin(form), get_args(form)
        if isinstance(origin, type) and issubclass(origin, Mapping):
            containers[dict] = arguments[1]
        elif isinstance(origin, type) and issubclass(origin, Sequence | set | frozenset):
            containers[list] = arguments[0] if len(set(arguments) - {...}) == 1 else Any
        elif origin is None and isinstance(form, type) and issubclass(form, BaseModel):
            record = form
    return Shape(annotation, record, containers)


def _forms(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) is Annotated:
        yield from _forms(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for form in get_args(annotation):
            yield from _forms(form)
    else:
        yield annotation


def count_values(annotation: Any, data: Any) -> int:
    """How many values validation would look at. Raises an InputError at the first limit that is passed."""
    return _Count().of(shape_of(annotation), data, MOST_ENTRIES, ())


class _Count:
    def __init__(self) -> None:
        self._in_text = 0

    def of(self, shape: Shape, value: Any, most: int, where: Path) -> int:
        if shape.record and isinstance(value, dict):
            return self._of_record(shape, value, where)
        if not shape.holds(value):
            return self._of_text(value, where) if isinstance(value, str) and list in shape.containers else 1
        if len(value) > most:
            raise InputError([Problem(f"has too many entries: the limit is {most:,}, not {len(value):,}.", where)])
        if shape.flat:
            return 1 + len(value)
        # Many short lists, or rows of single values, are counted at once.
        entry, parts = shape.entry(value), value.values() if isinstance(value, dict) else value
        kinds = set(map(type, parts))
        if (entry.flat and kinds == {list}) or (entry.record and not entry.nested and kinds == {dict}):
            lengths = list(map(len, parts))
            if max(lengths) <= MOST_FAULTS:
                return 1 + sum(lengths) + (1 + entry.fields) * len(lengths)
        return 1 + sum(self.of(inner, part, MOST_ENTRIES, (*where, step)) for step, inner, part in shape.parts(value))

    def _of_record(self, shape: Shape, value: Any, where: Path) -> int:
        if len(value) > shape.fields + MOST_FAULTS:
            message = f"{len(value):,} fields are too many: only {shape.fields} are known here."
            raise InputError([Problem(message, where)])
        size = shape.fields + len(value)
        for name, (inner, most) in shape.nested.items():
            part = value.get(name)
            # Short lists in long tables are common, and a call for each would double the time.
            short = inner.flat and type(part) is list and len(part) <= most
            size += len(part) if short else self.of(inner, part, most, (*where, name))
        return size

    def _of_text(self, text: str, where: Path) -> int:
        self._in_text += len(text)
        if len(text) > MOST_ENTRIES:
            raise InputError([Problem(f"is too long: the limit is {MOST_ENTRIES:,} characters.", where)])
        with suppress(ValueError):
            self._in_text += len(parse_periods(" ".join(text.split())))
        if self._in_text > MOST_IN_TEXT:
            raise InputError([Problem(f"the ranges up to here pass the limit of {MOST_IN_TEXT:,} periods.", where)])
        return 1
