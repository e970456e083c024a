"""What to change first. The advice is that of Intervals on the scenario which the register hands it, and no other."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from .. import intervals
from ..base.results import Progress, quietly
from ..base.validation import parse
from ..base.words import count, money, number, percent, spoken_time
from ..fit.reading.log import NO_COMPONENT
from .cells import Row, component_rows
from .hand_over import NO_INTERVAL, TOO_LITTLE, hand_over, why_not_planned
from .ranking import component_losses, measures, ranked
from .register import MISTYPED, UNBOOKED, Register

LEADERS = 5
FEW_FAILURES = 5
ASSUMPTIONS = (
    "Each component's life is a Weibull curve in calendar time, fitted to its failures and planned jobs. Units with "
    "the same component name are alike.",
    "A few failures say little, so each fit leans on what the plant's other components show. Before any is seen, a "
    "shape is about 1.7, within a factor of 1.8, and one component in eight fails by chance alone.",
    "A saving is averaged over what the export leaves unknown, and an interval changes only if that is at least 80 % "
    "sure to pay. Costs, and the price of downtime, are taken as certain.",
    "A planned replacement or overhaul makes a unit as good as new. Savings are long-run averages.",
    "A link or a saved register holds sums and fits, and no order.",
)
CAUTIONS = (
    "If planned work is required by law, for safety or by a warranty, keep it, or set its age limit in Intervals.",
    "If order types are often wrong, the fits and today's intervals are wrong with them. Only some such orders show.",
    "If a standby takes over when a component fails, type 0 as its own price of downtime in the register.",
    "An interval far longer than today's rests on ages that the export has hardly seen. Get there in steps.",
)
_REASONS = {
    TOO_LITTLE: "Too little history: it is left as it is.",
    NO_INTERVAL: "The export does not show at what age it gets planned work. Type that under Register.",
}


@dataclass(frozen=True)
class Action:
    row: Row
    advice: intervals.Advice
    evidence: str
    sureness: str
    cautions: tuple[str, ...]


@dataclass(frozen=True)
class Review:
    answer: str
    actions: tuple[Action, ...]
    """The largest saving first."""
    kept: dict[str, str]
    """Why each other component stays as it is."""
    plan: dict[str, float | None]
    """The interval of each component that Intervals was given, changed or not."""
    needs: tuple[str, ...]
    """The register's fields without which there is no advice."""
    warnings: tuple[str, ...]
    """What makes all of the advice less sure."""
    gaps: tuple[str, ...]
    """Sentences that name the components which are left out, and those whose costs are estimates."""

    @property
    def saving(self) -> float:
        """In a year."""
        return sum(action.advice.saving for action in self.actions)


def review(register: Register, progress: Progress = quietly) -> Review:
    rows = {row.name: row for row in component_rows(register)}
    kept = {name: _REASONS[why] for name, row in rows.items() if (why := why_not_planned(row))}
    needs, sent, actions = _needs(register, list(rows.values())), hand_over(register, "intervals"), []
    plan: dict[str, float | None] = {}
    if len(kept) == len(rows):
        remedy = "The export shows too little to advise on intervals."
    elif needs:
        wanted = ["the price of downtime"] * ("downtime_cost" in needs) + ["typical costs"] * (
            needs[-1] != "downtime_cost"
        )
        remedy = f"Give {' and '.join(wanted)} to see which intervals to change."
    else:
        scenario = parse(intervals.Scenario, sent.data)
        best = intervals.solve(scenario, progress).plan
        assert best is not None, "a scenario without limits always has a plan"
        plan = best.intervals
        for advice in intervals.advise(scenario, best):
            if advice.changed:
                actions.append(_action(register, rows[advice.name], advice))
            else:
                kept[advice.name] = advice.why
        remedy = _remedy(register, actions)
    gaps = tuple(note for note in sent.notes if not note.startswith("Missing"))
    warnings = tuple(_warnings(register, list(rows.values())))
    return Review(f"{_losses(register)} {remedy}", tuple(actions), kept, plan, needs, warnings, gaps)


def _needs(register: Register, rows: list[Row]) -> tuple[str, ...]:
    lacking = {
        "downtime_cost": any(row.failure_time and row.downtime_cost is None for row in rows),
        "typical_failure_cost": any(row.failure_cost is None for row in rows),
        "typical_planned_cost": any(row.planned_cost is None for row in rows),
    }
    return tuple(name for name, lacks in lacking.items() if lacks)


def about(amount: float, currency: str) -> str:
    """Money to the two figures that an estimate deserves: “$190,000”, “$1.1 million”."""
    rounded = float(f"{amount:.2g}")
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if size <= rounded < 1000 * size:
            figure = number(rounded / size)
            return money(rounded / size, currency, digits=3).replace(figure, f"{figure} {word}", 1)
    return money(rounded, currency)


def _losses(register: Register) -> str:
    measure = measures(register)[0]
    losses = ranked(component_losses(register), measure)
    amounts = [getattr(loss, measure) for loss in losses]
    if not (total := sum(amounts)):
        return "Nothing failed in this export."
    subject = "Failures" if any(loss.lost_output for loss in losses) else "Repairs"
    opening = {
        "money": f"{subject} cost {about(total, register.currency)} a year",
        "downtime": f"Failures stop machines for {count(float(f'{24 * total:.2g}'), 'hour')} a year",
        "count": f"The plant has {count(float(f'{total:.2g}'), 'failure')} a year",
    }[measure]
    if len(amounts) == 1:
        return f"{opening}."
    leaders = LEADERS if len(amounts) >= 2 * LEADERS else 1
    share, who = (
        percent(round(sum(amounts[:leaders]) / total, 2)),
        "five components" if leaders > 1 else "one component",
    )
    return f"{opening}, {share} of {'them' if measure == 'count' else 'it'} on {who}."


def _remedy(register: Register, actions: list[Action]) -> str:
    if not actions and not register.totals.planned and register.typical_planned_cost is None:
        return "The export has no planned replacement to show what preventing them would cost."
    if not actions:
        return "No change of interval is sure enough to pay."
    verb = "may save about" if register.mistyped > MISTYPED else "should save about"
    saving = sum(action.advice.saving for action in actions)
    return f"Changing {count(len(actions), 'interval')} {verb} {about(saving, register.currency)}."


def _action(register: Register, row: Row, advice: intervals.Advice) -> Action:
    cautions = tuple(_cautions(register, row))
    chance = advice.sureness
    if chance is None:
        sureness = "As sure as your figures"
    elif register.mistyped > MISTYPED:
        sureness = "Check the order types"
    elif cautions or register.unbooked > UNBOOKED:
        sureness = "Likely to pay"
    else:
        sureness = "Over 95 % sure" if chance > 0.95 else f"{100 * chance:.0f} % sure"
    seen = f"{count(row.jobs[0], 'failure')} on {count(row.count, 'unit')} in {spoken_time(register.years, 'year')}"
    leap = advice.today and (advice.interval or math.inf) > 3 * advice.today
    steps = " Get there in steps." if leap and (advice.interval or row.after_failure == "old") else ""
    return Action(row, advice, f"{seen}. {advice.why}{steps}", sureness, cautions)


def _cautions(register: Register, row: Row) -> Iterator[str]:
    yield from row.logged.cautions
    if row.jobs[0] < FEW_FAILURES and "failures_seen" in row.fit:
        yield "With so few failures, the fit leans on the plant's other components."
    if row.marks["planned_cost"] == "estimated":
        yield f"A planned job is estimated at {about(row.planned_cost or 0, register.currency)}."
    if row.marks["failure_cost"] == "estimated":
        yield f"A failure is estimated at {about(row.failure_cost or 0, register.currency)}."
    if row.after_failure == "old" and row.interval is None:
        yield "The saving is against 20 years with no overhaul, which is far past what the export shows."


def _warnings(register: Register, rows: list[Row]) -> Iterator[str]:
    yield from (note for note in register.notes if note.startswith(NO_COMPONENT))
    if register.mistyped > MISTYPED:
        yield (
            "Many orders have the cost and downtime of another type, so their types may be wrong. "
            + (
                "You chose to keep those types. If they are wrong, this advice can cost far more than it saves."
                if register.keep_types
                else "The advice takes them as what they look like, but some may slip by. Check before you act."
            )
        )
    if register.unbooked > UNBOOKED:
        yield (
            f"{percent(round(register.unbooked, 2))} of the failures and planned jobs have no cost booked. "
            "They are taken to cost as much as the others."
        )
    if register.totals.downtime is None and not any(row.failure_time for row in rows):
        yield "The export has no downtime, so lost production is not counted. You can type it in the register."
    if not register.totals.planned and register.typical_planned_cost is None and register.totals.cost is not None:
        yield (
            "The export has no planned replacement, so one is taken to be as dear and as long as a failure. "
            "Give its typical cost and downtime to see what planned work would save."
        )
