"""The columns of each supply. A row keeps its cells of the other supply, unseen."""

from dataclasses import replace

from ...base.fields import Entry, entries
from ...base.records import Data
from ...tables.inputs import flat_columns
from ..scenario import Scenario

_PART = flat_columns(entries(Scenario)["parts"])
BLANK_PART = {column.name: column.default for column in _PART}

ON_DEMAND = "order on demand"
"""A min of −1."""


def _levels(*words: str) -> list[str]:
    nouns = ("", "stock", "level", "stock level", "qty", "quantity")
    return [alias for word in words for noun in nouns for alias in (f"{word} {noun}", f"{noun} {word}")]


MIN = Entry(
    "min",
    "Min",
    "integer",
    f"Order when the stock, with what is on order, falls to this. -1 means {ON_DEMAND}. Empty for one below the max.",
    nullable=True,
    choices={"-1": ON_DEMAND},
    aliases=(*_levels("min", "minimum"), "reorder point", "reorder level", "order point", "ROP", "MINBE"),
)
MAX = Entry(
    "max",
    "Max",
    "integer",
    "Order up to this.",
    nullable=True,
    aliases=(*_levels("max", "maximum"), "order up to", "MABST"),
)


def reorders(data: Data) -> bool:
    return data.get("supply") == "reordered"


def part_columns(data: Data) -> tuple[Entry, ...]:
    if reorders(data):
        return tuple(column for column in _PART if column.applies(data))
    # Only a storeroom that reorders has a usual downtime cost to fall back on.
    return tuple(
        replace(column, required=True, nullable=False) if column.name == "downtime_cost" else column
        for column in _PART
        if column.applies({"supply": "none"})
    )
