"""Play a plan failure by failure. It uses none of the formulas, so it always shows what really happens."""

import math
from typing import NamedTuple

import numpy as np

from ..base.problems import InputError
from ..base.results import RUNS, Flags, Floats, Simulation
from .evaluation.evaluate import stocks_of
from .evaluation.stocks import Policy
from .scenario import Part, Plan, Scenario

MOST_FAILURES = 60_000_000
"""Over all runs of a storeroom that reorders. Past that it gets fewer runs."""
FEWEST_RUNS = 10
_AT_ONCE = 200_000


def simulate(scenario: Scenario, plan: Plan, seed: int = 0, runs: int = RUNS) -> Simulation:
    """The cost and the downtime of each run, summed over the parts."""
    scenario.check_plan(plan)
    random, stocks = np.random.default_rng(seed), stocks_of(scenario, plan)
    if scenario.reorders:
        runs = _runs_allowed(scenario, stocks, runs)
    cost, downtime = np.zeros(runs), np.zeros(runs)
    for stock in stocks:
        part, (_, standbys, spares, _) = scenario.parts[stock.row], stock
        if scenario.reorders:
            played = play_reordered(scenario, stock, random, runs)
            stood, repaired = played.stood, part.repair_cost is not None
            held = spares if repaired else played.on_shelf
            cost += scenario.carrying_rate * part.price * (standbys + held) + part.holding_cost * held
            cost += played.failures * (part.price if part.repair_cost is None else part.repair_cost)
            cost += played.orders * scenario.own_or_usual(part, "order_cost")
        else:
            stood = play(part, standbys, spares, scenario.horizon, random, runs)[0]
            cost += part.holding_cost * spares + part.price * max(standbys + spares - part.on_hand, 0)
        downtime += stood
        cost += scenario.own_or_usual(part, "downtime_cost") * stood + (0 if standbys else part.maintenance_cost)
    return Simulation({"cost": cost, "downtime": downtime})


def play(
    part: Part, standbys: int, spares: int, horizon: float, random: np.random.Generator, runs: int
) -> tuple[Floats, Flags]:
    """For each run, how long the part's machine stood, and whether its last unit failed."""
    stood, ran_out = np.zeros(runs), np.zeros(runs, dtype=bool)
    going, left = np.arange(runs if part.failure_rate else 0), np.full(runs, horizon)
    for stop in [part.switch_time] * standbys + [part.swap_time] * spares + [np.inf]:
        if not len(going):
            break
        with np.errstate(over="ignore"):
            left = left - random.standard_exponential(len(going)) / part.failure_rate
        going, left = going[left > 0], left[left > 0]
        stood[going] += np.minimum(stop, left)
        left = left - stop
        if stop == np.inf:
            ran_out[going] = True
    return stood, ran_out


class Played(NamedTuple):
    """Within the horizon, for each run."""

    failures: Floats
    filled: Floats
    """The failures that found a spare on the shelf."""
    orders: Floats
    on_shelf: Floats
    """On average."""
    stood: Floats


def play_reordered(scenario: Scenario, stock: Policy, random: np.random.Generator, runs: int) -> Played:
    at_once = max(int(_AT_ONCE / _width(scenario, scenario.parts[stock.row])), 1)
    batches = [_play_orders(scenario, stock, random, min(at_once, runs - done)) for done in range(0, runs, at_once)]
    return Played(*np.concatenate(batches, axis=1))


def _play_orders(scenario: Scenario, stock: Policy, random: np.random.Generator, runs: int) -> Floats:
    """Each row is a run, and each column a failure. Jobs get their spares in the order in which they ask."""
    part, (_, standbys, most, quantity) = scenario.parts[stock.row], stock
    end, lead_time = scenario.horizon, scenario.own_or_usual(part, "lead_time")
    # It starts anywhere in the order cycle, and early enough that nothing from before could still be under way at 0.
    start = -lead_time - part.swap_time
    first_stock = most - random.integers(quantity, size=(runs, 1))
    counts = random.poisson(part.machines * part.failure_rate * (end - start), (runs, 1))
    number = np.arange(1, counts.max() + 1)
    fails = np.sort(np.where(number <= counts, random.uniform(start, end, (runs, len(number))), np.inf), axis=1)

    first_order = first_stock - (most - quantity)
    places_order = (number >= first_order) & ((number - first_order) % quantity == 0)
    from_first_stock = number <= first_stock
    ordered_by = np.where(from_first_stock, 1, first_order + (number - first_stock - 1) // quantity * quantity)
    arrives = np.take_along_axis(fails, ordered_by - 1, axis=1) + lead_time
    on_shelf = from_first_stock | ((arrives <= fails) & (ordered_by < number))
    issued = np.where(on_shelf, fails, arrives)
    fitted = issued + part.swap_time

    def left(times: Floats) -> Floats:
        return end - np.clip(times, 0, end)

    def waiting_behind(places: int) -> Floats:
        """How long failures wait with this many earlier ones still not made good."""
        waits: Floats = np.maximum(left(fails[:, places:]) - left(fitted[:, : max(len(number) - places, 0)]), 0)
        return np.asarray(waits.sum(axis=1))

    counted = (fails >= 0) & (fails < end)
    finds_standby = counted & (standbys > 0)
    if 0 < standbys < len(number):
        finds_standby[:, standbys:] &= fitted[:, :-standbys] <= fails[:, standbys:]
    stood = waiting_behind(standbys) - waiting_behind(standbys + part.machines)
    shelf = first_stock[:, 0] * end + (quantity * places_order * left(fails + lead_time) - left(issued)).sum(axis=1)
    tallies = [(counted & which).sum(axis=1) for which in (True, on_shelf, places_order)]
    return np.array([*tallies, shelf / end, stood + part.switch_time * finds_standby.sum(axis=1)])


def _width(scenario: Scenario, part: Part) -> float:
    """About the most failures in one run."""
    time = scenario.horizon + scenario.own_or_usual(part, "lead_time") + part.swap_time
    mean = part.machines * part.failure_rate * time
    return mean + 3 * math.sqrt(mean) + 2


def _runs_allowed(scenario: Scenario, stocks: list[Policy], runs: int) -> int:
    widths = [_width(scenario, scenario.parts[stock.row]) for stock in stocks]
    allowed = int(MOST_FAILURES / sum(widths))
    if allowed < FEWEST_RUNS or max(widths) > 10 * _AT_ONCE:
        raise InputError("Too many units are used within the horizon to play them one by one. Shorten the horizon.")
    return min(runs, allowed)
