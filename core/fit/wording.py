"""What a fit means, in a manager's words."""

import math
from collections.abc import Iterable

from ..base.fields import TIME
from ..base.words import duration, listing, number, spoken_time, time_lost, unit_label
from .results import Bounds, Quantity

FEW_FAILURES = 10
STEEP_SHAPE = 5

NO_FINITE_FIT = (
    "No finite fit exists: {why}, so the log cannot tell the shape. "
    "Set a fixed shape from experience, such as 1 for random failures or 2 to 3 for wear, to fit the rest."
)
ALL_AT_THE_END = "every failure is at the longest age, and nothing outlived it"
ALL_AT_THE_START = "the failures crowd at the start of the time watched"

_BOUNDS = "Bounds like these hold the true value about nine times in ten, if the rest of this list is true."
_ALIKE = "The units of a component are alike, and run under like loads."
ASSUMPTIONS = {
    "repairs": (
        _BOUNDS,
        _ALIKE,
        "A replacement makes a unit new, and other preventive work leaves it as old as it was. A repair does the one "
        "or the other, the same every time: each fit says which.",
        "Every failure in the time watched is in the log, once. The fit includes the effect of the care given.",
    ),
    "life": (
        _BOUNDS,
        _ALIKE,
        "A failed part is replaced by a new one, and the parts that are still running are in the log too.",
        "No part was taken out because it was about to fail. That would make lives look longer.",
    ),
    "hazard": (
        _BOUNDS,
        _ALIKE,
        "A reading holds until the next one, and each step of it multiplies the failure rate by the same factor.",
        "A unit is watched from its first reading. A reading taken at a failure is not used to explain that failure.",
    ),
    "states": (
        _BOUNDS,
        _ALIKE,
        "A unit wears through the states in order, or fails suddenly from any. Only its state matters, not its age.",
        "The findings are right, and no inspection was called because of a symptom or a failure.",
    ),
}


def wear_verdict(shape: float, bounds: Bounds | None) -> str:
    if bounds is None:
        return f"The shape was fixed at {number(shape)}, so this fit says nothing about wear."
    if bounds[0] > 1:
        return "It wears out: failures come faster with age, so preventive work can pay."
    if bounds[1] < 1:
        return (
            "Failures come more slowly with age, which points to faults of manufacture or fitting. "
            "Replacing it by age would add failures."
        )
    return "There is no evidence of wear-out: the bounds on the shape include 1. Preventive replacement may not pay."


def wear_finding(bounds: Bounds) -> str:
    return "Wears out" if bounds[0] > 1 else "Fails early" if bounds[1] < 1 else "No evidence of wear"


def cautions(failures: int, shape: float | None) -> Iterable[str]:
    """`shape` is None where it was not fitted."""
    if failures < FEW_FAILURES:
        yield f"With fewer than {FEW_FAILURES} failures the fit is rough, and even its bounds are somewhat too narrow."
    if shape is not None and shape > STEEP_SHAPE:
        yield (
            f"A shape above {STEEP_SHAPE} often means that survivors or planned replacements were logged as failures. "
            "Check the counts."
        )


def rows_named(lines: Iterable[int]) -> str:
    """“row 3”, “rows 3, 9 and 12”."""
    numbers = sorted(lines)
    return f"{'row' if len(numbers) == 1 else 'rows'} {listing(numbers, 6)}"


def show_value(quantity: Quantity, time_unit: str, spoken: bool = False) -> str:
    """A time is in the log's unit, or else `spoken`: in the one that people would say it in."""
    if quantity.value is not None:
        return _amount(quantity, quantity.value, time_unit, spoken)
    return "none seen" if quantity.key == "mean_time_to_shock" else "not known"


def show_bounds(quantity: Quantity, time_unit: str, spoken: bool = False) -> str:
    if quantity.bounds is None:
        return "fixed"
    low, high = quantity.bounds
    lower, upper = (_amount(quantity, bound, time_unit, spoken) for bound in quantity.bounds)
    no_floor = low == (-math.inf if quantity.key == "sensitivity" else 0)
    if high == math.inf:
        return "any value" if no_floor else f"at least {lower}"
    same_unit = lower.partition(" ")[2].rstrip("s") == upper.partition(" ")[2].rstrip("s")
    return f"at most {upper}" if no_floor else f"{lower.split()[0] if same_unit else lower} to {upper}"


def _amount(quantity: Quantity, value: float, time_unit: str, spoken: bool) -> str:
    if quantity.unit != TIME:
        return f"{number(value)} {unit_label(quantity.unit, time_unit, '')}".rstrip()
    if spoken:
        return spoken_time(value, time_unit)
    return (time_lost if quantity.key == "mttr" else duration)(value, time_unit)
