"""The tables of the spares model: the parts, and today's stock."""

from ..base.fields import entries
from ..base.records import Data
from ..tables.inputs import InputTable, Row, field_table, filled, flat_columns
from .scenario import MOST_PARTS, Plan, Scenario

_STOCK = flat_columns(entries(Plan)["stock"])


def _stock_rows(data: Data) -> list[Row]:
    stock = (data.get("plan") or {}).get("stock") or ()
    return [{column.name: row.get(column.name) for column in _STOCK} for row in stock]


def _write_stock(data: Data, rows: list[Row]) -> Data:
    return {**data, "plan": {"stock": [filled(row, _STOCK) for row in rows]} if rows else None}


PARTS = field_table(Scenario, "parts")
TODAY = InputTable(
    "plan",
    "Today's plan",
    "The standbys and spares that you keep today, to be priced beside the recommendation. A part left out has none.",
    lambda _: _STOCK,
    _stock_rows,
    _write_stock,
    MOST_PARTS,
)
