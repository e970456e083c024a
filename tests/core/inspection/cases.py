"""Random cases, and a plain reading of the model to check the solvers against."""

from functools import cache
from itertools import combinations

import numpy as np
from scipy.linalg import expm

from core.base.validation import parse
from core.inspection import Scenario

KINDS = ("wear", "matrix", "cycle")


def random_case(seed, periods=None, states=None, demands=None, kind=None, **fields):
    """Made up. "wear" has mean times, "matrix" moves anywhere, and "cycle" hardly forgets its state, which is hard."""
    random = np.random.default_rng(seed)
    size, kind = states or int(random.integers(2, 6)), kind or KINDS[seed % 3]
    demands = int(random.integers(0, 4)) if demands is None else demands
    order = np.sort if kind == "wear" else np.asarray
    outputs, costs = order(random.uniform(0, 100, size))[::-1], order(random.uniform(0, 400, size))
    outputs[0] = 100
    rows = [
        {"name": f"S{at}", "output": outputs[at], "maintenance_cost": costs[at], "maintenance_time": random.random()}
        for at in range(size)
    ]
    data = {
        "periods": periods or int(random.integers(1, 8)),
        "period_length": 5,
        "discount": random.choice([1, 0.99, 0.8]),
        "inspection_cost": 10 ** random.uniform(0, 2),
        "inspection_time": random.uniform(0, 0.3),
        "lost_unit_cost": 10 ** random.uniform(-0.3, 1),
        "start_state": int(random.integers(size)),
        "states": rows,
    }
    if kind == "wear":
        data["mean_time_to_shock"] = random.uniform(50, 1000)
        for row in rows[:-1]:
            row["mean_time_to_next"] = 10 ** random.uniform(1.3, 2.3) / size
    else:
        noise = random.dirichlet(np.full(size, 0.3), size)
        cycle = 0.97 * np.roll(np.eye(size), 1, axis=1) + 0.03 * noise
        data["transitions"] = (cycle if kind == "cycle" else 0.6 * np.eye(size) + 0.4 * noise).tolist()
    if demands:
        pairs = zip(random.uniform(20, 130, demands), random.dirichlet(np.full(demands, 3)), strict=True)
        data["demand"] = [{"level": level, "probability": chance} for level, chance in pairs]
    return parse(Scenario, data | fields)


def calendars(periods):
    return [(1, *later) for size in range(periods) for later in combinations(range(2, periods + 1), size)]


class Reference:
    """Walks through every stretch period by period, for every choice, and prices each calendar on its own."""

    def __init__(self, scenario):
        self.scenario, self.size = scenario, len(scenario.states)
        rows = [(row.level, row.probability) for row in scenario.demand or ()] or [(scenario.states[0].output, 1)]
        self.levels, self.chances = np.array(rows).T
        self.moves = np.array(scenario.transitions) if scenario.transitions else expm(self.rates())
        self.stretch = cache(self.stretch)

    def rates(self):
        rates = np.zeros((self.size, self.size))
        for at, state in enumerate(self.scenario.states[:-1]):
            rates[at, at + 1] += 1 / (state.mean_time_to_next or np.inf)
            rates[at, -1] += 1 / (self.scenario.mean_time_to_shock or np.inf)
        return (rates - np.diag(rates.sum(axis=1))) * self.scenario.period_length

    def period_cost(self, state, level, inspected, maintained):
        scenario, new = self.scenario, self.scenario.states[0]
        stopped = inspected * scenario.inspection_time + maintained * state.maintenance_time
        made = (new if maintained else state).output * max(1 - stopped / scenario.period_length, 0)
        lost = scenario.lost_unit_cost * max(min(level, new.output) - made, 0)
        return inspected * scenario.inspection_cost + maintained * state.maintenance_cost + lost

    def stretch(self, length):
        """Costs by [choice, state, demand] and discounted moves by [choice, state, state]. The last choice is none."""
        costs, moves = [], []
        for choice in range(length + 1):
            cost, chances = 0, np.eye(self.size)
            for step in range(length):
                table = np.array(
                    [
                        [self.period_cost(state, level, step == 0, step == choice) for level in self.levels]
                        for state in self.scenario.states
                    ]
                )
                cost = cost + (table if step == 0 else chances @ table @ self.chances[:, None])
                move = np.tile(self.moves[0], (self.size, 1)) if step == choice else self.moves
                chances = self.scenario.discount * chances @ move
            costs.append(cost)
            moves.append(chances)
        return np.array(costs), np.array(moves)

    def before(self, length, later):
        costs, moves = self.stretch(length)
        return (costs + (moves @ later)[:, :, None]).min(axis=0)

    def calendar_cost(self, calendar):
        """By [first state, first demand]."""
        later, end = np.zeros(self.size), self.scenario.periods + 1
        for period in reversed(calendar):
            costs = self.before(end - period, later)
            later, end = costs @ self.chances, period
        return costs

    def enumerated(self):
        """The least cost from the start state, and by [first state, first demand]."""
        costs = np.array([self.calendar_cost(calendar) for calendar in calendars(self.scenario.periods)])
        return (costs[:, self.scenario.start_state] @ self.chances).min(), costs.min(axis=0)

    def adaptive(self):
        later = [np.zeros(self.size)]
        for left in range(1, self.scenario.periods + 1):
            costs = np.min([self.before(length, later[left - length]) for length in range(1, left + 1)], axis=0)
            later.append(costs @ self.chances)
        return costs
