"""How far a part's stock must be searched, so that no better stock lies beyond."""

import math

from .part import MOST_UNITS

_TOO_MANY = 10.0 * MOST_UNITS


def most_failures(mean: float) -> int:
    """A Poisson count passes this with a chance below 1e-30."""
    return int(mean + 12 * math.sqrt(mean)) + 30


def most_likely(mean: float) -> int:
    """A Poisson count passes this with a chance below 1e-17."""
    return int(mean + 9 * math.sqrt(mean)) + 12


def highest_max(demand: float, keeping: float, ordering: float, switching: float, fill_rate: float | None) -> int:
    """No best max is higher, at this mean `demand` in a lead time and this least `fill_rate`.

    The costs are over the horizon: of `keeping` a unit, of `ordering` one at a time, and of `switching` at every
    failure. A min that never runs short, with the economic order quantity, is always allowed. The top level of a best
    policy costs no more than that one does on average, which bounds it. Under a least fill rate only the policy's own
    average is bounded so, and that is at least keeping · (max − demand)² / 2(max + 1).
    """
    safe = most_likely(demand)
    if not ordering:
        return safe + 1
    if not keeping:
        return int(_TOO_MANY)
    top = safe + math.sqrt(2 * ordering / keeping) + 2
    if fill_rate:
        top = 2 * (top + (1 - fill_rate) * switching / keeping)
    return int(min(top, _TOO_MANY))
