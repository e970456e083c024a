"""Which row of a model's main table each fit belongs to."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, Literal

from ...base.records import Data
from ...modelling.model import Model
from ...tables.headers import squash
from ..results import Report
from .cells import usable_fits

Unmatched = Literal["add", "replace", "leave"]
"""What becomes of fits that match no row: they join the rows, they and the matched are the only rows, or nothing."""


def row_titles(model: Model[Any, Any], data: Data) -> list[str]:
    """Rows that share a name are told apart by their option."""
    rows = data.get(model.tables[0].name) or ()
    return [f"{row.get('name') or ''}{f' ({option})' if (option := row.get('option')) else ''}".strip() for row in rows]


def match_rows(report: Report, model: Model[Any, Any], data: Data, chosen: Mapping[str, str]) -> dict[str, list[int]]:
    """The rows of each usable fit, by the title `chosen` for it or its own name. A group's name means all its units."""
    rows, titles = data.get(model.tables[0].name) or (), row_titles(model, data)
    namesakes = Counter(row.get("name") for row in rows)
    places: list[dict[str, list[int]]] = [{}, {}, {}, {}]
    for at, (row, title) in enumerate(zip(rows, titles, strict=True)):
        alone = row.get("name") if namesakes[row.get("name")] == 1 else None
        for place, key in zip(
            places, (title, squash(title), squash(alone or ""), squash(row.get("group") or "")), strict=True
        ):
            place.setdefault(key, []).append(at)
    matches: dict[str, list[int]] = {fit.name: [] for fit in usable_fits(report, model)}
    free = set(range(len(rows)))
    for closeness, place in enumerate(places):
        for name in sorted(matches, key=lambda name: name not in chosen):
            key = squash(chosen.get(name, name)) if closeness else chosen.get(name, name)
            if key and not matches[name]:
                matches[name] = [at for at in place.get(key, ()) if at in free]
                free -= set(matches[name])
    return matches
