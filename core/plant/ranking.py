"""Where the failures' money and time go: the Pareto order, and the jack-knife chart's classes (Knights, 2001)."""

from dataclasses import dataclass
from typing import Literal

from .cells import Row, component_rows
from .register import Register

Measure = Literal["money", "downtime", "count"]


@dataclass(frozen=True)
class Loss:
    """What the failures of one component or asset take in a year."""

    name: str
    repairs: float
    lost_output: float
    downtime: float
    count: float

    @property
    def money(self) -> float:
        return self.repairs + self.lost_output


def measures(register: Register) -> list[Measure]:
    """What the export lets us rank by, the most telling first."""
    losses = component_losses(register)
    found: list[Measure] = ["money", "downtime", "count"]
    return [measure for measure in found if measure == "count" or any(getattr(loss, measure) for loss in losses)]


def ranked(losses: list[Loss], measure: Measure) -> list[Loss]:
    return sorted(losses, key=lambda loss: -getattr(loss, measure))


def component_losses(register: Register) -> list[Loss]:
    return [_loss(row, register.years) for row in component_rows(register)]


def _loss(row: Row, years: float) -> Loss:
    """From the means, so that a failure with no cost booked counts as much as the others, and typed cells count."""
    count = row.jobs[0] / years
    downtime = count * (row.failure_time or 0.0)
    return Loss(
        row.name, count * (row.failure_cost or 0.0), 24 * downtime * (row.downtime_cost or 0.0), downtime, count
    )


def asset_losses(register: Register) -> list[Loss]:
    """As booked."""
    price, losses = 24 * (register.downtime_cost or 0.0), []
    for row in register.assets:
        failures = row.failures if row.typed.failures is None else row.typed.failures
        totals = (row.cost_of_failures, price * row.downtime_of_failures, row.downtime_of_failures, failures)
        losses.append(Loss(row.name, *(total / register.years for total in totals)))
    return losses


@dataclass(frozen=True)
class JackKnife:
    """A chronic component fails more often than the average one. An acute one takes longer than the average failure."""

    losses: list[Loss]
    chronic_above: float
    acute_above: float

    def kind(self, loss: Loss) -> Literal["chronic", "acute", "both", "neither"]:
        acute = loss.downtime / loss.count > self.acute_above
        if loss.count > self.chronic_above:
            return "both" if acute else "chronic"
        return "acute" if acute else "neither"


def jack_knife(losses: list[Loss]) -> JackKnife | None:
    """None without downtime. A component that lost no time counts in the cuts, but has no place on log axes."""
    failures, downtime = sum(loss.count for loss in losses), sum(loss.downtime for loss in losses)
    if not downtime:
        return None
    return JackKnife([loss for loss in losses if loss.downtime], failures / len(losses), downtime / failures)
