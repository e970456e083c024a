"""Orders whose cost and downtime are those of another type.

One inspection in twenty booked as a breakdown is enough to hide wear-out, and "run to failure" then ruins a worn
machine. So each order is weighed against what its component's failures, planned jobs and other orders usually take.
Where the types overlap, as they do when costs vary widely, nothing stands out and nothing is found.
"""

import numpy as np
import pandas as pd

from ..base.results import Flags, Floats, Ints

TYPES = ("failure", "planned", "other")
_SLIP = 0.03
"""The chance, before its cost and downtime are seen, that an order has one given wrong type."""
_ODDS = 5.0
"""Another type must be this many times as likely."""
_MOST_SLIPS = 0.25
"""More of one type than this share under another name is a habit of that component, and no slip."""
_LEAST_SPREAD = 0.15
_TAILS = 6.0
_ROUNDS = 4


def likelier_types(orders: pd.DataFrame) -> "pd.Series[str]":
    """One of TYPES for each order that looks like another type than it has, under the index of `orders`."""
    orders = orders[~orders["repeat"] & (orders["count"] == 1)]
    costs, hours = orders["cost"].where(orders["cost"] > 0), 24 * orders["downtime"] + 0.25
    sizes = np.log(np.column_stack([costs, hours]).astype(float))
    given, component = orders["meaning"].map(TYPES.index).to_numpy(int), pd.factorize(orders["component"])[0]
    taken, rows = given, np.arange(len(given))
    for turn in range(_ROUNDS if len(given) else 0):
        counts = _counts(component, taken)
        chances = np.log(counts[component] + 0.5) + np.log(np.where(given[:, None] == np.arange(3), 1.0, _SLIP))
        for kind in range(len(TYPES)):
            if not (given == kind).any():
                chances[:, kind] = -np.inf
            for size in sizes.T:
                chances[:, kind] += _log_density(size, component, taken == kind, own=turn > 0)
        best = np.where(chances.max(axis=1) - chances[rows, given] > np.log(_ODDS), chances.argmax(axis=1), given)
        moves = 3 * component + given
        usual = _counts(moves, best)[moves, best] <= 2 + _MOST_SLIPS * _counts(component, given)[component, best]
        taken = np.where(usual, best, given)
    slipped = taken != given
    return pd.Series([TYPES[kind] for kind in taken[slipped]], index=orders.index[slipped], dtype=str)


def _counts(groups: Ints, kinds: Ints) -> Ints:
    return np.bincount(3 * groups + kinds, minlength=3 * (int(groups.max()) + 1)).reshape(-1, 3)


def _log_density(size: Floats, component: Ints, chosen: Flags, own: bool) -> Floats:
    """Student's t about the chosen orders of the plant, or about the component's `own`, drawn towards the plant's."""
    seen = chosen & ~np.isnan(size)
    if seen.sum() < 5:
        # Too few to say what is usual, so they stand for any order of the plant.
        seen, own = ~np.isnan(size), False
    if not seen.any():
        return np.zeros(len(size))
    centre = np.full(len(size), np.median(size[seen]))
    variance = np.full(len(size), _spread(size[seen] - centre[seen]) ** 2)
    if own:
        groups = pd.Series(np.where(seen, size, np.nan)).groupby(component)
        medians, counts = groups.transform("median").to_numpy(), groups.transform("count").to_numpy()
        if (enough := seen & (counts >= 5)).any():
            within = _spread((size - medians)[enough]) ** 2
            weight = counts * variance / (counts * variance + within)
            centre, variance = centre + weight * np.nan_to_num(medians - centre), within + (1 - weight) * variance
    density = -np.log(variance) / 2 - (_TAILS + 1) / 2 * np.log1p((size - centre) ** 2 / (_TAILS * variance))
    return np.asarray(np.nan_to_num(density))


def _spread(deviations: Floats) -> float:
    """A standard deviation that the slips themselves do not widen. Real downtimes are often 0 for over half."""
    return max(float(np.quantile(np.abs(deviations), 0.75)) / 1.15, _LEAST_SPREAD)
