"""From JSON values to a checked record, with faults told in the user's words."""

import difflib
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from .fields import FRACTION, Entry, entries
from .problems import MOST_FAULTS, InputError, Path, Problem, Rest, refuse
from .sizes import MOST_ENTRIES, Shape, count_values, shape_of

R = TypeVar("R", bound=BaseModel)

_MOST_AT_ONCE = 100_000
"""Values given to pydantic in one call. It keeps every fault that it finds, at about 1 kB each."""

_MESSAGES = {
    "greater_than": "must be more than {gt}",
    "greater_than_equal": "must be at least {ge}",
    "less_than": "must be less than {lt}",
    "less_than_equal": "must be at most {le}",
    "finite_number": "must be a finite number",
    "float_parsing": "must be a number",
    "float_type": "must be a number",
    "int_parsing": "must be a whole number",
    "int_type": "must be a whole number",
    "int_from_float": "must be a whole number",
    "string_type": "must be text",
    "bool_parsing": "must be true or false",
    "bool_type": "must be true or false",
    "literal_error": "must be {expected}",
    "tuple_type": "must be a list",
    "dict_type": "must be an object with named fields",
    "model_type": "must be an object with named fields",
}
_LENGTHS = {
    "string_too_short": "needs a value.",
    "string_too_long": "is too long: the limit is {max_length} characters.",
    "too_short": "needs at least {min_length}.",
    "too_long": "has too many entries: the limit is {max_length}.",
}


def parse(record: type[R], data: Any) -> R:
    """Validate `data`, or raise an InputError that names each faulty field or cell."""
    try:
        size = count_values(record, data)
    except InputError as error:
        raise InputError(locate(record, data, problem) for problem in error.problems) from None
    checked = data
    if size > _MOST_AT_ONCE:
        checked = copy(data)
        refuse(_worded(record, data, _faults_by_row(shape_of(record), checked, ())))
    try:
        return record.model_validate(checked)
    except ValidationError as error:
        raise InputError(_worded(record, data, [((), error)])) from None


def _faults_by_row(shape: Shape, value: Any, where: Path) -> Iterator[tuple[Path, ValidationError]]:
    """Check a large value's rows one by one, and put each good row's record in its place."""
    given: dict[tuple[str, ...], set[str]] = {}
    for step, inner, part in shape.parts(value):
        if shape.record or (inner.deep and inner.holds(part) and _is_large(inner, part)):
            if inner.holds(part):
                value[step] = dict(part) if isinstance(part, dict) else list(part)
                yield from _faults_by_row(inner, value[step], (*where, step))
            continue
        try:
            row = inner.validate(part)
        except ValidationError as error:
            yield (*where, step), error
        else:
            if inner.record and type(part) is dict:
                # A row's set of given fields is most of its memory. Records are frozen, so equal ones can be shared.
                names = given.setdefault(tuple(part), row.__pydantic_fields_set__)
                object.__setattr__(row, "__pydantic_fields_set__", names)
                value[step] = row


def _is_large(shape: Shape, value: Any) -> bool:
    return count_values(shape.annotation, value) > MOST_ENTRIES


def _worded(record: type[BaseModel], data: Any, errors: Iterable[tuple[Path, ValidationError]]) -> Iterator[Problem]:
    """Wording is slow, so it is spent only on the faults that will be shown."""
    shown = 0
    for start, error in errors:
        rest = 0
        for fault in _real_faults(error):
            if shown < MOST_FAULTS:
                for problem in _problems(record, data, start, fault):
                    shown += 1
                    yield problem if isinstance(problem, Rest) else locate(record, data, problem)
            elif isinstance(cause := fault.get("ctx", {}).get("error"), InputError):
                yield from cause.problems
            else:
                rest += 1
        if rest:
            yield Rest.of(rest)


def _real_faults(error: ValidationError) -> list[ErrorDetails]:
    """When every row is faulty, pydantic also calls the list too short, right after them."""
    found = error.errors(include_url=False)
    return [
        fault
        for before, fault in zip([None, *found], found, strict=False)
        if not (fault["type"] == "too_short" and before and before["loc"][: len(fault["loc"])] == fault["loc"])
    ]


def change(record: R, **fields: Any) -> R:
    """A checked copy with other values."""
    return parse(type(record), {**record.model_dump(mode="json"), **fields})


def locate(record: type[BaseModel], data: Any, problem: Problem) -> Problem:
    """Give a problem its place in on-screen words, such as "Components, row 3 “Pump”, Repair cost"."""
    return problem if problem.place else replace(problem, place=", ".join(_walk(record, data, problem.where)[0]))


def _walk(record: type[BaseModel] | None, data: Any, where: Path) -> tuple[list[str], Entry | None]:
    words: list[str] = []
    entry = None
    for step in where:
        if isinstance(step, int):
            data = data[step] if isinstance(data, list | tuple) and step < len(data) else None
            name = data.get("name") if isinstance(data, dict) else None
            noun = "row" if isinstance(data, dict | list | tuple) else "entry"
            words.append(f"{noun} {step + 1} “{name[:60]}”" if name and isinstance(name, str) else f"{noun} {step + 1}")
        else:
            data = data.get(step) if isinstance(data, dict) else None
            entry = entries(record).get(step) if record else None
            record = entry.record if entry else None
            words.append(entry.label if entry else step[:60])
    return words, entry


def _problems(record: type[BaseModel], data: Any, start: Path, fault: ErrorDetails) -> Iterator[Problem]:
    where = (*start, *(step for step in fault["loc"] if step != "[key]"))
    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        yield from (replace(problem, where=where + problem.where) for problem in cause.problems)
    elif isinstance(cause, ValueError):
        yield Problem(str(cause), where)
    elif fault["type"] == "extra_forbidden":
        parent = _walk(record, data, where[:-1])[1]
        known = (parent.record if parent and parent.record else record).model_fields
        close = difflib.get_close_matches(str(where[-1])[:60], known, n=1)
        yield Problem("is not a known field." + (f" Did you mean “{close[0]}”?" if close else ""), where)
    else:
        yield Problem(_message(fault, _walk(record, data, where)[1]), where)


def _message(fault: ErrorDetails, entry: Entry | None) -> str:
    kind, value = fault["type"], fault["input"]
    if kind == "missing" or value is None:
        return "needs a value."
    fraction = entry is not None and entry.unit == FRACTION
    context = {key: _shown(limit, fraction) for key, limit in fault.get("ctx", {}).items()}
    if kind in _LENGTHS:
        return _LENGTHS[kind].format(**context)
    if kind.startswith("date"):
        rule = "must be a date, such as 2027-01-31"
    else:
        rule = _MESSAGES[kind].format(**context) if kind in _MESSAGES else fault["msg"].lower()
    if isinstance(value, dict | list | tuple):
        return f"{rule}."
    return f"{rule}, not “{value[:40]}”." if isinstance(value, str) else f"{rule}, not {_shown(value, fraction)}."


def _shown(value: Any, fraction: bool) -> str:
    if not isinstance(value, int | float) or abs(value) > 1e300:
        return str(value)[:200]
    return f"{value:,.10g} ({100 * value:,.10g} %)" if fraction and value else f"{value:,.10g}"
