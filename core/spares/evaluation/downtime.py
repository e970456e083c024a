"""The share of the horizon that a machine stands, and its chance of running out, for any stock.

Times here are shares of the horizon, λ is the number of failures expected if the machine never stood, and P is the
regularised lower incomplete gamma function. Units fail only while running. So if the first n changeovers take Dₙ,
failure n + 1 comes within the horizon with chance P(n + 1, λ(1 − Dₙ)). Failures are λ times the running time, so
with m units in reserve

    down = 1 − (1/λ) Σ_{n=0..m} P(n + 1, λ(1 − Dₙ)).

That subtraction loses every digit of a tiny `down`. Since λ = Σ_{n≥0} P(n + 1, λ), it is summed here from two parts
that are never negative: what each changeover loses, and what is lost after the last unit has failed.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc, gammaln, xlogy

from ...base.results import Floats, Ints

_SHORT = 1e-4
"""Below this change of its argument, a difference of P is more exact as a slope times a width."""


@dataclass(frozen=True)
class Machines:
    """One value for each machine, in the shape (machines, 1, 1)."""

    failures: Floats
    switch: Floats
    swap: Floats


def down_and_stockout(machines: Machines, standbys: Ints, most_spares: int, published: bool) -> tuple[Floats, Floats]:
    """By machine, by each of `standbys` (machines or 1, any, 1), and by 0 to `most_spares` spares."""
    failures, spares = machines.failures, np.arange(most_spares + 1)
    switches = np.arange(standbys.max() + 1)
    units = standbys + spares
    delay = standbys * machines.switch + spares * machines.swap
    if published:
        by_switch = switches * machines.switch * poisson(switches, failures)
        by_swap = spares * machines.swap * poisson(units, failures)
        unfilled = 1 - (units + 1) / np.maximum(failures, units + 1)
        after_last = unfilled * gammainc(units + 1, failures)
    else:
        by_switch = _changeover_loss(switches, failures, switches * machines.switch)
        by_swap = _changeover_loss(units, failures, delay) * (spares > 0)
        after_last = _loss_after_last(units, failures)
    switching = np.take_along_axis(by_switch.cumsum(axis=2), standbys, axis=2)
    down = np.minimum(switching + by_swap.cumsum(axis=2) + after_last, 1)
    return down, gammainc(units + 1, failures * np.maximum(1 - delay, 0))


def poisson(count: Ints, mean: Floats) -> Floats:
    chance: Floats = np.exp(xlogy(count, mean) - mean - gammaln(count + 1))
    return chance


def _changeover_loss(change: Ints, failures: Floats, delay: Floats) -> Floats:
    """[P(n + 1, λ) − P(n + 1, λ(1 − Dₙ))] / λ."""
    delay = np.minimum(delay, 1)
    difference = gammainc(change + 1, failures) - gammainc(change + 1, failures * (1 - delay))
    short = delay * np.maximum(failures, change) < _SHORT
    slope = poisson(change, failures * (1 - delay / 2))
    return np.where(short, slope * delay, np.maximum(difference, 0) / _never_zero(failures))


def _loss_after_last(units: Ints, failures: Floats) -> Floats:
    """Σ_{n>m} P(n + 1, λ) / λ, in closed form."""
    loss = gammainc(units + 1, failures) - (units + 1) * gammainc(units + 2, failures) / _never_zero(failures)
    return np.maximum(loss, 0)


def _never_zero(failures: Floats) -> Floats:
    return np.where(failures > 0, failures, 1)
