"""One cost for each order, from the columns that an export has, and what is odd about its money."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..base.words import count, listing, money, number, percent

PARTS = ["labour_cost", "material_cost", "service_cost"]
_CENTS = 0.011
_DWARFS = 8
"""An order dwarfs the rest when it is this many times their median, and a large share of their sum."""


def order_costs(orders: pd.DataFrame, currency: str) -> tuple["pd.Series[float]", list[str]]:
    """NaN where nothing is written. A total beats its parts, and what was spent beats what was planned."""
    total, parts = orders["cost"], orders[PARTS].sum(axis=1, min_count=1)
    notes = []
    from_parts = (total.fillna(0) == 0) & (parts.fillna(0) != 0)
    costs = total.where(~from_parts & total.notna(), parts)
    if total.notna().any() and from_parts.any():
        notes.append(f"The total is missing on {_orders(from_parts)}, so labour, material and services were added up.")
    if (short := (total > 0) & (parts > total + 3 * _CENTS)).any():
        notes.append(f"Labour, material and services add up to more than the total on {_lines(orders, short)}.")
        notes[-1] += " The total was used."
    if not costs.fillna(0).any():
        costs = orders["planned_cost"] if orders["planned_cost"].fillna(0).any() else costs * np.nan
        notes += ["The export has no actual costs, so its planned costs were used."] if costs.notna().any() else []
    if (parent := parents(orders)).notna().any() and costs.notna().any():
        costs, note = _without_children(orders, costs, parts, parent, currency)
        notes += note
    return costs, notes


def parents(orders: pd.DataFrame) -> "pd.Series[float]":
    """The row of each order's parent, or NaN if the export does not hold it."""
    numbered = orders["order"].dropna().drop_duplicates()
    rows = orders["parent"].map(pd.Series(numbered.index, index=numbered.to_numpy())).astype(float)
    return rows.where(orders["parent"] != orders["order"])


def _without_children(
    orders: pd.DataFrame, costs: "pd.Series[float]", parts: "pd.Series[float]", parent: "pd.Series[float]", unit: str
) -> tuple["pd.Series[float]", list[str]]:
    """A system rolls up all of its parents or none, so a few exact sums settle it for the rest."""
    children = costs.groupby(parent).sum()
    children = children[children > 0]
    children.index = children.index.astype(int)
    own = costs[children.index].fillna(0) - children
    holds = own >= -_CENTS
    exact = (own.abs() <= _CENTS) | ((own - parts[children.index]).abs() <= 3 * _CENTS)
    rolled = holds if holds.mean() >= 0.9 and exact.mean() >= 0.2 else exact & (exact.mean() >= 0.5)
    if rolled.any():
        note = (
            f"The total of a parent order already holds its children's on {_lines(orders, rolled)}. That money, "
            f"{money(children[rolled].sum(), unit)}, is counted once, so its second mention is left out."
        )
        return costs - children[rolled].reindex(costs.index, fill_value=0.0), [note]
    if holds.any() and holds.all():
        return costs, [
            f"Parent orders were taken not to hold their children's costs ({_lines(orders, holds)}). If they do, "
            f"{money(children.sum(), unit)} is counted twice: export each order's own cost."
        ]
    return costs, []


def money_notes(orders: pd.DataFrame, currency: str, unbooked: float) -> Iterator[str]:
    """`orders` has one `cost` for each. `unbooked` is the share of the jobs that have none."""
    costs = orders["cost"]
    if unbooked:
        yield (
            f"No cost is booked on {percent(round(unbooked, 3))} of the failures and planned jobs. They are counted, "
            "and left out of mean costs. So the totals are lower than what was really spent."
        )
    if (credits := costs < 0).any():
        yield f"Credits count, and take off {money(-costs[credits].sum(), currency)} ({_lines(orders, credits)})."
    spent = costs[costs > 0]
    if len(large := spent[(spent > 0.05 * spent.sum()) & (spent > _DWARFS * spent.median())]):
        for row, cost in large.nlargest(3).items():
            order = orders.loc[[row]].iloc[0]
            yield (
                f"{_named(order)} on “{order['component']}” is {percent(round(cost / spent.sum(), 3))} of all the "
                f"money: {money(cost, currency)}. It is counted, so check that it is right."
            )
    same = orders.duplicated(["asset", "component", "date", "order", "cost", "downtime"]) & (costs.fillna(0) != 0)
    if same.any():
        yield (
            f"An earlier order is repeated exactly on {_lines(orders, same)}. Their "
            f"{money(costs[same].sum(), currency)} is counted: if they are duplicates, remove them from the export."
        )


def dominant(jobs: pd.DataFrame, noun: str, currency: str) -> Iterator[str]:
    """A caution if one of a component's failures, or planned jobs, makes their mean cost."""
    costs = jobs["cost"].to_numpy()
    booked = costs[costs > 0]
    if len(booked) < 3:
        return
    top, rest = booked.max(), np.sort(booked)[:-1]
    if top > _DWARFS * np.median(rest) and top > 0.25 * booked.sum():
        yield (
            f"{_named(jobs.iloc[int(np.nanargmax(costs))])} cost {money(top, currency)} and dominates the mean cost of "
            f"{noun}, which would be {money(rest.mean(), currency)} without it."
        )


def _named(order: "pd.Series[str]") -> str:
    row = f"row {order['line']}"
    return f"The order in {row}" if pd.isna(order["order"]) else f"Order {order['order'][:60]} ({row})"


def _orders(chosen: "pd.Series[bool]") -> str:
    return count(int(chosen.sum()), "order")


def _lines(orders: pd.DataFrame, chosen: "pd.Series[bool]") -> str:
    return row_numbers(orders.loc[chosen.index[chosen], "line"].tolist())


def row_numbers(lines: list[int]) -> str:
    return f"row {lines[0]}" if len(lines) == 1 else f"{number(len(lines))} rows: {listing(lines, 6)}"
