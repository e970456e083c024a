"""The redundancy problem as its peers take it: a MINLP for SCIP, and a block diagram for RePyability."""

import math
from itertools import pairwise

import pyscipopt as scip
from repyability import ComponentOption, NonRepairableRBD
from surpyval import FixedEventProbability

from core.base.results import OPTIMAL_GAP
from core.redundancy import Scenario
from core.redundancy.evaluation.overruns import LIMITS, rates
from core.redundancy.scenario import Make

LOSS_SCALE = 1e4
"""Losses would otherwise drown in SCIP's tolerances."""


def by_repyability(scenarios: list[Scenario]) -> list[float]:
    """The best availability of each scenario, under its cost and weight limits."""
    found = []
    for scenario in scenarios:
        options = {
            name: [_option(scenario.subsystems[row]) for row in rows]
            for name, rows in scenario.rows_by_subsystem().items()
        }
        models = {name: FixedEventProbability.from_params(0.1) for name in options}
        diagram = NonRepairableRBD(list(pairwise(["in", *options, "out"])), models)
        best = diagram.allocate_redundancy(
            options,
            budget={"cost": scenario.cost_limit, "weight": scenario.weight_limit},
            max_units={make.name: make.max_units for make in scenario.subsystems},
            mixing=scenario.mixing,
        )
        found.append(best.reliability)
    return found


def _option(make: Make) -> ComponentOption:
    return ComponentOption(make.option, make.mtbf / (make.mtbf + make.mttr), {"cost": make.cost, "weight": make.weight})


def by_scip(scenario: Scenario, convex: bool, seconds: float) -> tuple[float, float]:
    """The least loss that SCIP finds, and its proven gap. Each subsystem has one make, and needs one unit.

    The compact form is the faster on small plants, and the convex form on large ones. Both dualise the protection.
    """
    model, form = scip.Model(), _convex if convex else _compact
    model.hideOutput()
    model.setParams({"limits/gap": OPTIMAL_GAP, "limits/time": seconds, "constraints/nonlinear/assumeconvex": convex})
    gain = (scenario.impact_factor - 1) / 100
    units, shares, losses = zip(*(form(model, make, gain) for make in scenario.subsystems), strict=True)
    model.addCons(scip.quicksum(shares) <= 100)
    for field, columns in LIMITS.items():
        used = [_protected(model, scenario, name, shares if name == "resource_cost" else units) for name in columns]
        model.addCons(scip.quicksum(used) <= getattr(scenario, field))
    model.setObjective(scip.quicksum(losses))
    model.optimize()
    if not model.getNSols():
        return math.inf, 1.0
    return model.getPrimalbound() / LOSS_SCALE, 1 - model.getDualbound() / model.getPrimalbound()


def _compact(model: scip.Model, make: Make, gain: float) -> tuple[scip.Expr, scip.Expr, scip.Expr]:
    """A subsystem's units, share and loss, as the source writes them."""
    units, share, loss = model.addVar(vtype="I", lb=1, ub=make.max_units), model.addVar(ub=100), model.addVar()
    down = scip.exp(-units * scip.log(1 + make.mtbf / make.mttr * (1 + gain * share)))
    model.addCons(loss >= -LOSS_SCALE * scip.log(1 - down))
    return units, share, loss


def _convex(model: scip.Model, make: Make, gain: float) -> tuple[scip.Expr, scip.Expr, scip.Expr]:
    """The same with a binary and a share for each number of units."""
    counts, ratio = range(1, make.max_units + 1), make.mtbf / make.mttr
    chosen = {count: model.addVar(vtype="B") for count in counts}
    shares = {count: model.addVar(ub=100) for count in counts}
    losses = []
    for count in counts:
        unaided = -LOSS_SCALE * math.log1p(-((1 + ratio) ** -count))
        loss = model.addVar(ub=unaided)
        down = (1 + ratio * (1 + gain * shares[count])) ** -count
        model.addCons(loss >= -LOSS_SCALE * scip.log(1 - down))
        model.addCons(shares[count] <= 100 * chosen[count])
        losses.append(loss - unaided * (1 - chosen[count]))
    model.addCons(scip.quicksum(chosen.values()) == 1)
    units = scip.quicksum(count * chosen[count] for count in counts)
    return units, scip.quicksum(shares.values()), scip.quicksum(losses)


def _protected(model: scip.Model, scenario: Scenario, column: str, amounts: tuple[scip.Expr, ...]) -> scip.Expr:
    rate, threshold = rates(scenario, column), model.addVar()
    used = scenario.protection * threshold
    for nominal, overrun, amount in zip(rate.nominal.tolist(), rate.overrun.tolist(), amounts, strict=True):
        above = model.addVar()
        model.addCons(threshold + above >= overrun * amount)
        used += nominal * amount + above
    return used
