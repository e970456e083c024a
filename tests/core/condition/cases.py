"""Made-up cases, and the model written out state by state with none of the product's code."""

import math
from collections import defaultdict
from functools import cache
from itertools import combinations, product

import numpy as np
from scipy.integrate import solve_ivp

from core.base.validation import change, parse
from core.condition import Plan, Scenario
from tests.support import case


def panel(**fields):
    return change(case("condition-panel"), **fields)


def with_units(scenario, **fields):
    return change(scenario, units=[unit | fields for unit in scenario.to_data()["units"]])


def limits(scenario, *values):
    values = values * len(scenario.groups) if len(values) == 1 else values
    return Plan(limits=dict(zip((group.name for group in scenario.groups), values, strict=True)))


def random_case(seed, sizes=None, **fields):
    """Unequal units, shapes on both sides of 1, moves that cannot happen, and groups of one."""
    random = np.random.default_rng(seed)
    sizes = sizes or [(1,), (2,), (3,), (2, 1), (2, 2)][seed % 5]
    readings = 2 if max(sizes) > 2 else int(random.integers(2, 4))
    shape = (int(random.integers(1, readings + 1)), readings, readings)
    chances = random.random(shape) * (random.random(shape) < 0.7)
    chances[..., -1] += 0.1
    units = [
        {
            "name": f"U{group}{unit}",
            "group": f"G{group}",
            "shape": random.choice([0.6, 1.0, 1.4, 2.0, 3.1]),
            "scale": random.uniform(4, 12),
            "sensitivity": random.choice([-0.2, 0, 0.5, 0.9, 1.3]),
            "repair_cost": random.uniform(5, 60),
            "replace_cost": random.uniform(1, 10),
            "age": random.choice([0, 1, random.uniform(0.1, 4)]),
            "state": int(random.integers(readings)),
        }
        for group, size in enumerate(sizes)
        for unit in range(size)
    ]
    groups = [
        {"name": f"G{at}", "load": size * random.uniform(0.6, 1.3), "required": int(random.integers(1, size + 1))}
        for at, size in enumerate(sizes)
    ]
    data = {
        "interval": 1,
        "intervals": 4,
        "shutdown_cost": random.choice([0, 3, 15]),
        "load_exponent": [0, 1, 1.7][seed % 3],
        "transitions": (chances / chances.sum(axis=2, keepdims=True)).tolist(),
        "units": units,
        "groups": groups,
    }
    return parse(Scenario, data | fields)


def hazard(scenario, group, unit, age, state, working):
    if age == 0 and unit.shape < 1:
        return math.inf
    base = unit.shape / unit.scale * (age / unit.scale) ** (unit.shape - 1)
    return base * math.exp(unit.sensitivity * state) * (group.load / working) ** scenario.load_exponent


class ByHand:
    """One group. A state is a tuple of (age, reading), one for each unit."""

    def __init__(self, scenario, group):
        self.scenario, self.group = scenario, group
        self.units = [unit for unit in scenario.units if unit.group == group.name]
        self.start = tuple((unit.age, unit.state) for unit in self.units)
        self.reliability = cache(self._reliability)

    def hazard(self, unit, age, reading):
        return hazard(self.scenario, self.group, unit, age, reading, len(self.units))

    def _reliability(self, state):
        size = len(self.units)
        subsets = [own for w in range(size, self.group.required - 1, -1) for own in combinations(range(size), w)]

        def change_in(x, chances):
            # Time is x⁵, which tames the infinite hazard of a new unit.
            time, speed = self.scenario.interval * x**5, 5 * self.scenario.interval * x**4
            rates = dict.fromkeys(subsets, 0.0)
            for subset, chance in zip(subsets, chances, strict=True):
                for at in subset:
                    age, reading = state[at]
                    rate = hazard(self.scenario, self.group, self.units[at], age + time, reading, len(subset))
                    rates[subset] -= chance * rate * speed
                    if (rest := tuple(other for other in subset if other != at)) in rates:
                        rates[rest] += chance * rate * speed
            return list(rates.values())

        start = [1.0] + [0.0] * (len(subsets) - 1)
        return solve_ivp(change_in, (1e-9, 1), start, "LSODA", rtol=1e-10, atol=1e-12).y[:, -1].sum()

    def repair_cost(self, state):
        load = (self.group.load / len(self.units)) ** self.scenario.load_exponent
        return sum(
            unit.repair_cost
            * (((age + self.scenario.interval) / unit.scale) ** unit.shape - (age / unit.scale) ** unit.shape)
            * math.exp(unit.sensitivity * reading)
            * load
            for unit, (age, reading) in zip(self.units, state, strict=True)
        )

    def act(self, state, replaced):
        """The state that then runs, its cost with the repairs, and whether it takes a shutdown."""
        after = tuple((0, 0) if due else own for own, due in zip(state, replaced, strict=True))
        cost = sum(unit.replace_cost for unit, due in zip(self.units, replaced, strict=True) if due)
        return after, cost + self.repair_cost(after), len(state) - sum(replaced) < self.group.required

    def following(self, state):
        matrices, rows = self.scenario.transitions, []
        for at, (age, reading) in enumerate(state):
            worst = max((other for index, (_, other) in enumerate(state) if index != at), default=0)
            row = matrices[min(worst, len(matrices) - 1)][reading]
            rows.append([((age + self.scenario.interval, to), chance) for to, chance in enumerate(row) if chance])
        for moves in product(*rows):
            yield tuple(own for own, _ in moves), math.prod(chance for _, chance in moves)

    def under(self, limit):
        """The group's own cost, and by interval its chance of no shutdown and its lowest reliability."""
        chances, total, calm, lowest = {self.start: 1.0}, 0.0, [], []
        for _ in range(self.scenario.intervals):
            ahead, shut, worst = defaultdict(float), 0.0, 1.0
            for state, chance in chances.items():
                due = [
                    limit is not None and own != (0, 0) and self.hazard(unit, *own) >= limit
                    for unit, own in zip(self.units, state, strict=True)
                ]
                after, cost, stops = self.act(state, due)
                total, shut, worst = total + chance * cost, shut + chance * stops, min(worst, self.reliability(after))
                for later, move in self.following(after):
                    ahead[later] += chance * move
            chances = ahead
            calm.append(1 - shut)
            lowest.append(worst)
        return total, np.array(calm), np.array(lowest)

    def every_limit(self):
        steps, readings = range(self.scenario.intervals), range(len(self.scenario.transitions[0]))
        hazards = {
            min(self.hazard(unit, start + step * self.scenario.interval, reading), 1e300)
            for unit in self.units
            for start, step, reading in product((0, unit.age), steps, readings)
        }
        return [*sorted(hazards), None]

    def best_cost(self):
        @cache
        def value(interval, state):
            if interval == self.scenario.intervals:
                return 0.0
            costs = [math.inf]
            for replaced in product((False, True), repeat=len(state)):
                after, cost, stops = self.act(state, replaced)
                if not self.scenario.floor or self.reliability(after) >= self.scenario.floor:
                    ahead = sum(move * value(interval + 1, later) for later, move in self.following(after))
                    costs.append(cost + stops * self.scenario.shutdown_cost + ahead)
            return min(costs)

        return value(0, self.start)


def whole(scenario, parts):
    """The cost and lowest reliability of the groups together."""
    own, calm, lowest = zip(*parts, strict=True)
    return sum(own) + scenario.shutdown_cost * (1 - np.prod(calm, axis=0)).sum(), np.prod(lowest, axis=0).min()
