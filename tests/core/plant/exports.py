"""Small exports, written out by hand or taken from the made-up plant."""

from functools import cache

from core.base.validation import change
from core.plant import made_up
from core.plant.importing import read_export


def pump_orders(costs, headers="Total cost", more=()):
    """One failure of a pump's seal for each entry of `costs`, which is the text of its money cells."""
    lines = [f"Work order,Date,Asset,Component,Order type,Downtime (h),{headers}"]
    for place, cells in enumerate(costs):
        date = f"{2020 + place // 4}-{1 + place % 4 * 3:02}-{10 + place * 7 % 15}"
        lines.append(f"{4001 + place},{date},Pump {1 + place % 2},Seal,Breakdown,{2 + place % 3}.5,{cells}")
    return "\n".join([*lines, *more])


@cache
def plant_orders():
    return made_up.make_orders(made_up.make_truth(3, 8), 3)


@cache
def plant():
    return change(read_export(made_up.export(plant_orders())), downtime_cost=400)


def without_columns(export, *headers):
    rows = [line.split(",") for line in export.decode().splitlines()]
    kept = [place for place, name in enumerate(rows[0]) if name not in headers]
    return "\n".join(",".join(row[place] for place in kept) for row in rows)
