"""Many groups that are just alike tie at any prices, which defeats the search. Counted by kind, they are easy."""

import numpy as np

from ...base.results import Floats, Ints
from .. import highs
from .relaxation import Knapsack

_MOST_COUNTS = 400
_MOST_NODES = 2_000


def pack_by_kind(knapsack: Knapsack, regret: Floats, prices: Floats, watch: highs.Watch) -> tuple[Ints, float] | None:
    """A plan, and a bound on its cost above the Lagrangian bound, from a MILP over how many of a kind take a choice.

    None if too few groups are alike for that to help.
    """
    kinds: dict[bytes, list[Ints]] = {}
    values = np.column_stack([knapsack.cost, *knapsack.usage])
    for choices in np.split(np.arange(len(values)), knapsack.starts[1:]):
        if len(choices) > 1:
            kinds.setdefault(values[choices].tobytes(), []).append(choices)
    members = list(kinds.values())
    sizes, widths = np.array([len(kind) for kind in members]), [len(kind[0]) for kind in members]
    if not members or sum(widths) > _MOST_COUNTS or sizes.sum() < 2 * len(members):
        return None
    plan, columns = knapsack.starts.copy(), np.concatenate([kind[0] for kind in members])
    # Usage is counted from each group's first choice, and scaled so that the largest change is 1.
    change = knapsack.usage[:, columns] - knapsack.usage[:, plan[knapsack.group[columns]]]
    unit = np.maximum(np.abs(change).max(axis=1), 1)
    room = (knapsack.limits - knapsack.usage[:, plan].sum(axis=1)) / unit
    one_each = np.repeat(np.eye(len(widths)), widths, axis=1)
    matrix = np.block([[one_each, np.zeros((len(widths), len(unit)))], [change / unit[:, None], np.eye(len(unit))]])
    # What a plan adds to the bound: its regrets, and the price of the room that it leaves unused.
    costs = np.append(regret[columns], prices * unit)
    scale, exactly = float(costs.max()), np.append(sizes, room)
    program = highs.program(
        costs / scale,
        matrix,
        row_lower=exactly,
        row_upper=exactly,
        integer=np.arange(len(costs)) < len(columns),
        mip_rel_gap=0.0,
        mip_abs_gap=0.0,
        mip_max_nodes=_MOST_NODES,
    )
    found = highs.run(program, watch)
    if found.values is None:
        return None
    counts = np.split(np.rint(found.values).astype(np.int64), np.cumsum(widths))
    for kind, taken in zip(members, counts, strict=False):
        firsts = np.array([choices[0] for choices in kind])
        plan[knapsack.group[firsts]] = firsts + np.repeat(np.arange(len(taken)), taken)
    return (plan, found.bound * scale) if knapsack.fits(plan) else None
