"""Today's plan as a table. Where parts are reordered, it has a min and a max for the order quantity and the spares."""

from dataclasses import replace

from ...base.fields import Entry, entries
from ...base.problems import Problem, refuse
from ...base.records import Data
from ...tables.grid import Grid
from ...tables.inputs import InputTable, Reading, Row, filled, flat_columns
from ...tables.options import ReadOptions
from ...tables.reading import read_rows
from ..scenario import MOST_PARTS, Plan
from .columns import MAX, MIN, reorders

_STOCK = {column.name: column for column in flat_columns(entries(Plan)["stock"])}
_BOUGHT_ONCE = tuple(_STOCK[name] for name in ("name", "option", "standbys", "spares"))
_REORDERED = (*_BOUGHT_ONCE[:3], MIN, replace(MAX, name="spares", nullable=False, default=0))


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


TODAY = InputTable(
    "plan",
    "Today's plan",
    "What you keep today, to be priced beside the recommendation. A part left out has none.",
    _stock_columns,
    stock_rows,
    write_stock,
    MOST_PARTS,
    read=_read_stock,
)
