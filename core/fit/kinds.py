"""The four kinds of log, the part that each column can play, and what a user can say about a log."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Self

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
    "found": "Found failed at the first look",
}
"""What a word in the status column can mean, in the order in which events at one moment are taken."""
AFTER_FAILURE = {"auto": "Let the log decide", "new": "Replaced by a new one", "old": "Patched, and as worn as before"}
REPEATS = {"once": "They are lines of one failure", "each": "Each is a failure of its own"}


@dataclass(frozen=True)
class Role:
    label: str
    help: str
    required: bool = False


@dataclass(frozen=True)
class Kind:
    name: str
    title: str
    rows: str
    """What one row of such a log is."""
    roles: Mapping[str, Role]
    feeds: tuple[str, ...]
    """The models that can take its values."""
    settings: tuple[str, ...]
    """Which of the fields of Settings from `shape` on apply to it."""
    meanings: Mapping[str, str] = field(
        default_factory=lambda: {key: MEANINGS[key] for key in MEANINGS if key != "found"}
    )


_COMPONENT = Role("Component", "Each name in this column gets a fit of its own.")
_UNIT = Role("Unit", "Which machine or serial number a row is about. The units of a component are fitted together.")
_STATUS = Role(
    "Failure or not", "Tells failures from survivors and preventive work. Without it, every row is a failure."
)
_START = Role("Installed on", "The date on which the unit was new, to turn dates into ages.")
_CANCELLED = Role("Order status", "Orders marked as cancelled, rejected or not carried out are left out.")
_LINE = Role("Line or site", "Tells apart machines of one name, such as the fillers of two lines.")
_ENTRY = Role("Watched from", "The age or date at which the record begins, if the unit was not new then.")
_ORDER = Role("Order number", "Rows with one number are lines of one order, and count as one failure.")

KINDS = {
    "repairs": Kind(
        "repairs",
        "Repairs or work orders",
        "One row for each work order, or each failure, of machines that are repaired and run on.",
        {
            "time": Role("Date or age", "When it happened: a date, or the unit's age.", required=True),
            "status": _STATUS,
            "component": _COMPONENT,
            "unit": _UNIT,
            "line": _LINE,
            "start": _START,
            "entry": _ENTRY,
            "end": Role("Watched until", "The date or age at which the unit's record ends."),
            "repair_time": Role("Repair time", "How long the repair took, or the date and time when it ended."),
            "repair_start": Role("Repair began", "The date and time from which a repair's end is measured."),
            "count": Role("Count", "How many failures a row stands for."),
            "order": _ORDER,
            "cancelled": _CANCELLED,
        },
        ("intervals", "schedule", "spares", "redundancy"),
        ("shape", "fallback_shape", "since", "until", "repeats", "after_failure", "after_failure_of", "run_on"),
    ),
    "life": Kind(
        "life",
        "Lifetimes of parts",
        "One row for each part that failed and was replaced, or is still running.",
        {
            "time": Role("Age or date", "How long the part ran, or the date on which it failed.", required=True),
            "status": _STATUS,
            "count": Role("Count", "How many parts a row stands for."),
            "component": _COMPONENT,
            "unit": _UNIT,
            "line": _LINE,
            "start": _START,
            "entry": _ENTRY,
            "found": Role("Found failed at", "For a failure between two looks: the age or date of the second."),
            "cancelled": _CANCELLED,
        },
        ("intervals", "condition", "spares", "redundancy"),
        ("shape", "fallback_shape", "since", "until", "repeats"),
        MEANINGS,
    ),
    "hazard": Kind(
        "hazard",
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
        "states",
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

COSTS = {
    "cost": Role("Total cost", "What the order really cost, in all."),
    "labour_cost": Role("Labour cost", "What its labour really cost."),
    "material_cost": Role("Material cost", "What its parts and materials really cost."),
    "service_cost": Role("Service cost", "What contractors and other services really cost."),
    "planned_cost": Role("Planned cost", "What the order was expected to cost."),
}
ORDERS = replace(
    KINDS["repairs"],
    roles={
        **KINDS["repairs"].roles,
        "time": Role("Date", "When the work was called for.", required=True),
        "repair_time": Role("Downtime", "How long the machine stood, or the date and time when it ran again."),
        **COSTS,
        "parent": Role("Parent order", "The order that this one is a part of."),
    },
)
"""A dated log of repairs, with its money."""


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
    repeats: str | None = None
    """A key of REPEATS, for failures of one unit at one date and time."""
    after_failure: str = "auto"
    after_failure_of: Mapping[str, str] = field(default_factory=dict)
    """Keys of AFTER_FAILURE: for all components, and for some by name."""
    run_on: bool = False
    """Whether records of repairs run to the log's end unless they fall silent, instead of ending at their last row."""
    retyped: Mapping[int, str] = field(default_factory=dict)
    """For single rows, by their line, the meaning to take instead: failure, running or replaced."""
    recalled: bool = False
    """Whether these were said of an earlier export, so that this one may lack some of the columns and words."""

    def answered(self, answer: Mapping[str, Any]) -> Self:
        """With these fields set. Columns and meanings join those that were said before."""
        joined = {name: {**getattr(self, name), **answer.get(name, {})} for name in ("columns", "meanings")}
        return replace(self, **{**answer, **joined})


AS_GUESSED = Settings()


@dataclass(frozen=True)
class Choice:
    label: str
    answer: Mapping[str, Any]
    """For `Settings.answered`."""


class UnsaidError(InputError):
    """A question: something that the log leaves open, and that any one of `choices` would settle."""

    def __init__(
        self, message: str, choices: Iterable[Choice] = (), lines: Iterable[int] = (), about: Iterable[str] = ()
    ) -> None:
        super().__init__(message)
        self.choices = tuple(choices)
        self.lines, self.about = tuple(lines), tuple(about)
        """The rows and the headers that show what is asked."""
        self.rows: dict[str, list[str]] = {}
        """A few of those rows, by header."""
        self.words: tuple[str, ...] = ()
        """The status words, if it is their meanings that are asked for."""

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self),), self.__dict__


def column_choices(role: str, headers: Iterable[str], label: str = "It is “{}”") -> list[Choice]:
    return [Choice(label.format(header[:40]), {"columns": {role: header}}) for header in headers]
