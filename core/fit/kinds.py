"""The four kinds of log, the part that each column can play, and what a user can say about a log."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from ..base.problems import InputError

MOST_ROWS = 200_000
MOST_COMPONENTS = 5_000
MOST_STATES = 30
FIXED_SHAPES = (0.1, 50.0)

MEANINGS = {
    "failure": "A failure",
    "running": "No failure",
    "replaced": "Made as new",
    "removed": "Taken out of use",
    "installed": "Installed as new",
    "skip": "Left out",
}
"""What a word in the status column can mean, in the order in which events at one moment are taken."""


@dataclass(frozen=True)
class Role:
    label: str
    help: str
    required: bool = False


@dataclass(frozen=True)
class Kind:
    title: str
    rows: str
    """What one row of such a log is."""
    roles: Mapping[str, Role]
    feeds: tuple[str, ...]
    """The models that can take its values."""
    settings: tuple[str, ...]
    """Which of the fields of Settings from `shape` on apply to it."""
    meanings: Mapping[str, str] = field(default_factory=MEANINGS.copy)


_COMPONENT = Role("Component", "Each name in this column gets a fit of its own.")
_UNIT = Role("Unit", "Which machine or serial number a row is about. The units of a component are fitted together.")
_STATUS = Role(
    "Failure or not", "Tells failures from survivors and preventive work. Without it, every row is a failure."
)
_START = Role("Installed on", "The date on which the unit was new, to turn dates into ages.")
_CANCELLED = Role("Order status", "Rows marked as cancelled, rejected or duplicate here are left out.")

KINDS = {
    "repairs": Kind(
        "Repairs or work orders",
        "One row for each work order, or each failure, of machines that are repaired and run on.",
        {
            "time": Role("Date or age", "When it happened: a date, or the unit's age.", required=True),
            "status": _STATUS,
            "component": _COMPONENT,
            "unit": _UNIT,
            "start": _START,
            "end": Role("Watched until", "The date or age at which the unit's record ends."),
            "repair_time": Role("Repair time", "How long the repair took, or the date and time when it ended."),
            "cancelled": _CANCELLED,
        },
        ("schedule", "spares", "redundancy"),
        ("shape", "fallback_shape", "since", "until"),
    ),
    "life": Kind(
        "Lifetimes of parts",
        "One row for each part that failed and was replaced, or is still running.",
        {
            "time": Role("Age or date", "How long the part ran, or the date on which it failed.", required=True),
            "status": _STATUS,
            "count": Role("Count", "How many parts a row stands for."),
            "component": _COMPONENT,
            "unit": _UNIT,
            "start": _START,
            "cancelled": _CANCELLED,
        },
        ("condition", "spares", "redundancy"),
        ("shape", "fallback_shape", "since", "until"),
    ),
    "hazard": Kind(
        "Condition readings",
        "One row for each reading, such as vibration or heat, and one for each failure or removal.",
        {
            "time": Role("Age or date", "The unit's age at the inspection or failure, or its date.", required=True),
            "reading": Role("Reading", "A measured value or a grade. It holds until the next one.", required=True),
            "status": Role("Failure or not", "Failed, running or removed.", required=True),
            "component": _COMPONENT,
            "unit": _UNIT,
            "start": _START,
        },
        ("condition",),
        ("shape", "fallback_shape", "states", "bands"),
    ),
    "states": Kind(
        "Inspection findings",
        "One row for each inspection, with the state of wear that was found.",
        {
            "time": Role("Date or age", "When the inspection took place. Any spacing will do.", required=True),
            "reading": Role("State found", "A word or a grade, from new to failed.", required=True),
            "unit": _UNIT,
            "component": _COMPONENT,
            "status": Role("Maintained afterwards", "Whether the unit was made as new right after this inspection."),
        },
        ("inspection",),
        ("states", "bands"),
        {"running": "No maintenance", "replaced": MEANINGS["replaced"], "skip": MEANINGS["skip"]},
    ),
}


@dataclass(frozen=True)
class Settings:
    """What the user says about a log. Whatever is left out is guessed, and the notes say how."""

    columns: Mapping[str, str | None] = field(default_factory=dict)
    """A header for each role, or None for no column."""
    meanings: Mapping[str, str] = field(default_factory=dict)
    """A key of MEANINGS for each word of the status column."""
    time_unit: str | None = None
    """The unit of a column of ages, or the unit to turn dates into."""
    shape: float | None = None
    """Fit only the scale, at this shape."""
    fallback_shape: float | None = None
    """The same, but only for components that have no fit otherwise."""
    since: date | None = None
    until: date | None = None
    """The first and last days that a dated log covers."""
    states: tuple[str, ...] = ()
    """The states or grades, from best to worst."""
    bands: tuple[float, ...] = ()
    """The readings at which one grade ends and the next begins, from best to worst."""


class UnsaidError(InputError):
    """Something that the log leaves open, and that a setting would settle."""

    def __init__(self, message: str, flag: str) -> None:
        super().__init__(message)
        self.flag = flag
        """How to say it on the command line."""

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.flag)
