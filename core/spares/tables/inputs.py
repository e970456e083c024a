"""The two tables: the parts, and today's stock. Each shows the columns of the chosen supply, and keeps the others."""

from dataclasses import replace

from ...base.fields import Entry, entries
from ...base.problems import Problem, refuse
from ...base.records import Data
from ...tables.grid import Grid
from ...tables.inputs import InputTable, Reading, Row, field_table, filled, flat_columns
from ...tables.options import ReadOptions
from ...tables.reading import read_rows
from ..scenario import MOST_PARTS, Plan, Scenario

ON_DEMAND = "order on demand"
"""A min of −1."""


def _levels(*words: str) -> list[str]:
    return [f"{word} {noun}" for word in words for noun in ("", "stock", "level", "stock level", "qty", "quantity")]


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

_STOCK = {column.name: column for column in flat_columns(entries(Plan)["stock"])}
_BOUGHT_ONCE = tuple(_STOCK[name] for name in ("name", "option", "standbys", "spares"))
_REORDERED = (*_BOUGHT_ONCE[:3], MIN, replace(MAX, name="spares", nullable=False, default=0))


def reorders(data: Data) -> bool:
    return data.get("supply") == "reordered"


def part_columns(data: Data) -> tuple[Entry, ...]:
    columns = flat_columns(entries(Scenario)["parts"])
    if reorders(data):
        return tuple(column for column in columns if column.when in (None, ("supply", "reordered")))
    # Only a storeroom that reorders has a usual downtime cost to fall back on.
    return tuple(
        replace(column, required=True, nullable=False) if column.name == "downtime_cost" else column
        for column in columns
        if column.when in (None, ("supply", "none"))
    )


def stock_rows(data: Data) -> list[Row]:
    def least(row: Row) -> int | None:
        quantity = row.get("order_quantity")
        return None if quantity is None else row.get("spares", 0) - quantity

    stock = (data.get("plan") or {}).get("stock") or ()
    return [{**{column.name: row.get(column.name) for column in _BOUGHT_ONCE}, "min": least(row)} for row in stock]


def write_stock(data: Data, rows: list[Row]) -> Data:
    stock, faults = [filled(row, _BOUGHT_ONCE) for row in rows], []
    for index, (row, record) in enumerate(zip(rows, stock, strict=True)):
        least, most = row.get("min"), record.get("spares", 0)
        if least is not None and -1 <= least <= most and least % 1 == 0:
            record["order_quantity"] = max(most - least, 1)
        elif least is not None and reorders(data):
            message = f"must be a whole number from -1 to the max of {most:,}, not {least:,}."
            faults.append(Problem(message, ("plan", "stock", index), f"Today's plan, row {index + 1}, Min"))
    refuse(faults)
    return {**data, "plan": {"stock": stock} if stock else None}


def _stock_columns(data: Data) -> tuple[Entry, ...]:
    return _REORDERED if reorders(data) else _BOUGHT_ONCE


def _read_stock(grid: Grid, options: ReadOptions, data: Data) -> Reading:
    reading = read_rows(grid, _stock_columns(data), options, "")
    return replace(reading, rows=[{"min": None, **row} for row in reading.rows])


def _read_parts(grid: Grid, options: ReadOptions, data: Data) -> Reading:
    reading = read_rows(grid, part_columns(data), options, data.get("time_unit") or "")
    usual = {column.name: column.default for column in flat_columns(entries(Scenario)["parts"])}
    return replace(reading, rows=[usual | row for row in reading.rows])


PARTS = replace(field_table(Scenario, "parts"), columns=part_columns, read=_read_parts)
TODAY = InputTable(
    "plan",
    "Today's plan",
    "The standbys and spares that you keep today, to be priced beside the recommendation. A part left out has none.",
    _stock_columns,
    stock_rows,
    write_stock,
    MOST_PARTS,
    read=_read_stock,
)
