"""Every way to build each subsystem, and how its loss, −ln(availability), falls with its share of the resources.

The loss is convex in the share. With one make, availability is the distribution function of a logit-beta variable at
ln(speed), which is log-concave. With a mix, the chance that all units are down is log-convex in the speed.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations
from typing import Any

import numpy as np
from scipy import special

from ...base.results import Floats, Ints
from ..scenario import Scenario

_TINY = 1e-300


@dataclass(frozen=True)
class Curves:
    """Loss against share, for a list of choices. The second axis runs over the makes of a mix."""

    units: Ints
    odds: Floats
    """Repair time over time between failures."""
    required: Ints
    gain: float
    """The rise in repair speed for each percent of the resources."""

    def __getitem__(self, which: Any) -> "Curves":
        return Curves(self.units[which], self.odds[which], self.required[which], self.gain)

    def at(self, shares: Floats | float) -> tuple[Floats, Floats]:
        """The loss, and how fast it falls with the share."""
        speed = np.broadcast_to(1 + self.gain * shares, self.required.shape)
        odds = np.maximum(self.odds / speed[:, None], _TINY)
        log_down = -(self.units * np.log1p(1 / odds)).sum(axis=1)
        down, up = np.exp(log_down), -np.expm1(log_down)
        loss = np.where(down < 0.5, -np.log1p(-np.minimum(down, 0.5)), -np.log(up))
        fall = down / up * (self.units / (1 + odds)).sum(axis=1)
        if (several := self.required > 1).any():
            loss[several], fall[several] = _k_out_of_n(self.required[several], self.units[several, 0], odds[several, 0])
        # A unit that is repaired in no time is never down.
        real = loss > 1e-200
        return loss * real, fall * real * self.gain / speed

    @cached_property
    def ends(self) -> tuple[tuple[Floats, Floats], tuple[Floats, Floats]]:
        """`at` no share and at all of it."""
        first = self.at(0.0)
        return first, self.at(100.0) if self.gain else first

    def cheapest(self, weights: Floats, prices: Floats) -> tuple[Floats, Floats]:
        """The share that minimises weight · loss + price · share, and a value that this sum is never below.

        The arguments have a row for each set of prices, and `prices` a column for each choice.
        """
        (first_loss, first_fall), (last_loss, last_fall) = self.ends
        worth = weights * first_fall > prices
        full = worth & (weights * last_fall >= prices)
        shares: Floats = np.where(full, 100.0, 0.0)
        values = np.where(full, weights * last_loss + 100 * prices, weights * first_loss)
        sets, which = np.nonzero(worth & ~full)
        if len(which):
            weight, price = weights[sets, 0], prices[sets, which]
            share, loss, fall = self[which]._where_fall_is(price / weight, first_fall[which], last_fall[which])
            slope = price - weight * fall
            shares[sets, which] = share
            # By convexity the tangent lies below, so the value is a bound even if the root is not exact.
            values[sets, which] = weight * loss + price * share + np.minimum(-slope * share, slope * (100 - share))
        return shares, values

    def _where_fall_is(self, target: Floats, first: Floats, last: Floats) -> tuple[Floats, Floats, Floats]:
        """The secant method on ln(fall) against ln(speed), which is nearly a straight line."""

        def miss(fall: Floats) -> Floats:
            return np.log(np.maximum(fall, _TINY)) - np.log(np.maximum(target, _TINY))

        top = math.log1p(100 * self.gain)
        before, now = np.zeros(len(target)), np.full(len(target), top)
        miss_before, miss_now = miss(first), miss(last)
        for _ in range(30):
            change = miss_now - miss_before
            step = np.divide(miss_now * (now - before), change, out=np.zeros(len(now)), where=change != 0)
            before, miss_before, now = now, miss_now, np.clip(now - step, 0, top)
            shares = np.minimum(np.expm1(now) / self.gain, 100)
            loss, fall = self.at(shares)
            miss_now = miss(fall)
            if np.abs(miss_now).max() < 1e-10:
                break
        return shares, loss, fall


def _k_out_of_n(k: Ints, n: Ints, odds: Floats) -> tuple[Floats, Floats]:
    """The loss, and how fast it falls with ln(speed)."""
    up, spare = 1 / (1 + odds), n - k + 1
    log_density = -k * np.log1p(odds) - spare * np.log1p(1 / odds) - special.betaln(k, spare)
    down = special.betainc(spare, k, odds * up)
    loss = -np.log1p(-np.minimum(down, 0.5))
    if (poor := down > 0.5).any():
        # In logarithms, because the availability itself may be too small for a float.
        loss[poor] = np.log(k[poor]) - log_density[poor] - np.log(special.hyp2f1(n[poor] + 1, 1, k[poor] + 1, up[poor]))
    return loss, np.exp(log_density + loss)


def list_choices(scenario: Scenario) -> tuple[Ints, Ints, Curves]:
    """For each choice its subsystem, its rows of the scenario and its curve. Mixes are padded with no units."""
    subsystems = list(scenario.rows_by_subsystem().values())
    firsts = [scenario.subsystems[rows[0]] for rows in subsystems]
    pairs = list(zip(subsystems, firsts, strict=True))
    width = max(min(len(rows), first.max_units) for rows, first in pairs) if scenario.mixing else 1
    mixes = [_mixes(len(rows), first.required, first.max_units, width) for rows, first in pairs]
    subsystem = np.repeat(np.arange(len(mixes)), [len(makes) for makes, _ in mixes])
    rows = np.concatenate([np.array(own)[makes] for own, (makes, _) in zip(subsystems, mixes, strict=True)])
    odds = np.array([make.mttr / make.mtbf for make in scenario.subsystems])
    required = np.array([first.required for first in firsts])
    units = np.concatenate([units for _, units in mixes])
    curves = Curves(units, odds[rows], required[subsystem], (scenario.impact_factor - 1) / 100)
    # A unit that is repaired in no time needs no spare.
    useful = (curves.odds > 0).all(axis=1, where=units > 0) | (units.sum(axis=1) == curves.required)
    return subsystem[useful], rows[useful], curves[useful]


@lru_cache(maxsize=16)
def _mixes(makes: int, least: int, most: int, width: int) -> tuple[Ints, Ints]:
    """Which makes, and how many units of each, for every mix of up to `width` makes. The fewest units come first."""
    which, units = [], []
    for size in range(1, min(makes, most, width) + 1):
        picks = np.array(list(combinations(range(makes), size)))
        totals = np.array([ends for ends in combinations(range(1, most + 1), size) if ends[-1] >= least])
        padding = ((0, 0), (0, width - size))
        which.append(np.pad(np.tile(picks, (len(totals), 1)), padding))
        units.append(np.pad(np.repeat(np.diff(totals, prepend=0), len(picks), axis=0), padding))
    order = np.argsort(np.concatenate(units).sum(axis=1), kind="stable")
    return np.concatenate(which)[order], np.concatenate(units)[order]
