"""An example's figures are either taken out of a user's scenario, or marked in its name, which travels with a link."""

from typing import Any

from ...base.fields import MONEY, Entry, entries
from ...base.records import BaseScenario, Data
from ...modelling.model import Model

MARK = "with example figures"

_SET_UP = ("time_unit", "effort", "objective", "policy", "supply", "price_wear_left")
_SPANS = ("horizon", "periods", "period_length", "intervals")
"""How to plan and how far ahead, which says nothing about the example's plant."""
_NO_READINGS = [[[1.0]]]


def example_behind(model: Model[Any, Any], data: Data) -> Data | None:
    """The example that a page's inputs started from, if it still has that name or one of those rows."""
    table = model.tables[0]
    rows, examples = table.rows(data), [example.to_data() for example in model.examples.values()]
    named = [each for each in examples if each["name"] == (data.get("name") or "").removesuffix(f", {MARK}")]
    return next(
        (each for each in [*named, *examples] if each in named or any(row in rows for row in table.rows(each))), None
    )


def mark(data: Data, words: str = MARK) -> None:
    if words not in (name := data.get("name") or "Your log"):
        data["name"] = f"{name[:170]}, {words}"


def empty_row(model: Model[Any, Any], data: Data) -> Data:
    """The page asks for the cells that are needed and empty. A redundant unit that costs nothing would be a guess."""
    row = {column.name: column.default for column in model.tables[0].columns(data)}
    return row | ({"cost": None} if model.name == "redundancy" else {})


def clear_example(model: Model[Any, Any], data: Data, example: Data) -> None:
    """Leave only what the user has changed, and the set-up."""
    table = model.tables[0].name
    for name, entry in _fields(model).items():
        if name != table and name not in (*_SET_UP, *_SPANS) and data.get(name) == example[name]:
            asked = MONEY in entry.unit or entry.required
            data[name] = None if asked else entry.default
    if model.name == "condition":
        data["transitions"] = data["transitions"] or _NO_READINGS
    untouched = model.tables[0].rows(data) == model.tables[0].rows(example)
    theirs, empty = {row["name"]: row for row in example[table]}, empty_row(model, data)
    data[table] = [] if untouched else data.get(table) or []
    for row in data[table]:
        same = [key for key, cell in theirs.get(row.get("name"), {}).items() if key != "name" and row.get(key) == cell]
        row |= {key: empty[key] for key in same if key in empty}
        for key in set(same) - set(empty):
            row.pop(key, None)
    data["name"] = (data["name"] or "").removesuffix(f", {MARK}")
    if data["name"] in ("", example["name"]):
        data["name"] = "Your log"


def set_up_words(model: Model[Any, Any], data: Data) -> list[str]:
    """The labels of what `clear_example` leaves."""
    return [entry.label for name, entry in _fields(model).items() if name in _SPANS and data.get(name)]


def _fields(model: Model[Any, Any]) -> dict[str, Entry]:
    scenario: type[BaseScenario] = model.scenario
    return entries(scenario)
