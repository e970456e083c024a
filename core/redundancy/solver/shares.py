"""The best shares of the repair resources for a given choice of units, and what they prove about other designs."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...base.results import Floats, Ints
from .column_generation import Spend, relax
from .formulation import LOSS, MAINTENANCE, SHARE, Knapsack, Prices

TOLERANCE = 1e-9
_GRID = np.array([0, 0.02, 0.06, 0.15, 0.3, 0.6, 1])
_FACTORS = np.array([0, 0.25, 0.5, 0.75, 0.9, 1, 1.1, 1.35, 2, 4])


@dataclass(frozen=True)
class Shared:
    shares: Floats
    loss: float
    bound: float
    """No shares give a lower loss than this."""
    prices: Prices


def share_out(design: Knapsack, room: float, ceiling: float, spend: Spend) -> Shared:
    """Spend up to `room` on resources for a knapsack with one choice for each subsystem.

    It stops early once it is proven that the loss cannot get below `ceiling`.
    """
    resources_only = replace(
        design,
        nominal=np.zeros_like(design.nominal),
        overruns=np.zeros_like(design.overruns),
        limits=np.array([math.inf, math.inf, math.inf, room, 100, math.inf]),
        goal=LOSS,
    )
    affordable = np.divide(
        room, design.share_cost, out=np.full(design.size, 100.0), where=100 * design.share_cost > room
    )
    choices = np.repeat(np.arange(design.size), len(_GRID))
    relaxed = relax(resources_only, choices, np.outer(affordable, _GRID).ravel(), ceiling, TOLERANCE, spend)
    # HiGHS may pass a limit by its tolerance. The protected cost is proportional to the shares, so scaling mends that.
    shares = np.minimum(relaxed.shares * (100 / max(relaxed.shares.sum(), 100)), 100)
    if (spent := design.resources(shares)) > room:
        shares = np.where(design.share_cost > 0, shares * (room / spent), shares)
    return Shared(shares, float(design.curves.at(shares)[0].sum()), relaxed.bound, relaxed.prices)


def least_loss(knapsack: Knapsack, designs: Ints, rooms: Floats, prices: Prices) -> Floats:
    """A loss that each design cannot get below, whatever its shares: a Benders cut at these prices, and near them."""
    base = prices.weights[0] / (prices.weights[0, LOSS] or math.inf)
    weights = np.zeros((len(_FACTORS), 6))
    weights[:, MAINTENANCE], weights[:, SHARE], weights[:, LOSS] = base[MAINTENANCE] * _FACTORS, base[SHARE], 1
    if not base[MAINTENANCE]:
        weights[:, SHARE] *= _FACTORS
    values = knapsack.share_values(replace(prices, weights=weights))[1]
    floors = values[:, designs].sum(axis=2) - 100 * weights[:, [SHARE]]
    if base[MAINTENANCE]:
        floors -= weights[:, [MAINTENANCE]] * rooms
    return np.asarray(floors.max(axis=0))
