"""From a file to the one reading of it that the fits and the plant's register both use, or to a question."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from ..base.problems import InputError
from ..base.words import listing
from ..tables.grid import cell_text, read_grid
from ..tables.options import Ambiguous, ReadOptions
from .components import fit_components
from .kinds import (
    AFTER_FAILURE,
    FIXED_SHAPES,
    KINDS,
    MOST_ROWS,
    MOST_STATES,
    ORDERS,
    REPEATS,
    Kind,
    Settings,
    UnsaidError,
)
from .reading import questions
from .reading.ages import add_ages
from .reading.events import Word, status_words
from .reading.evidence import Chosen
from .reading.guess import Guess
from .reading.log import Log, read_log
from .reading.table import Table
from .results import Fit, Report
from .vocabulary import KNOWN_HEADERS, name_key

_PREVIEW_ROWS = 8
_GUESSED_ONCE = ("component", "unit", "line", "start", "entry", "count")
_MATTERS = 0.1
"""The change in a figure, and the share of the failures that it concerns, from which a close call is asked about."""
_COMPARED = 40
"""Two readings are compared on the components with the most failures."""


@dataclass
class Study:
    """What was understood of a log, as far as it could be, so that a page can show it beside any error."""

    kind: Kind = ORDERS
    headers: list[str] = field(default_factory=list)
    preview: list[list[str]] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    words: tuple[Word, ...] = ()
    dated: bool = False
    findings: tuple[str, ...] = ()
    """The different readings, if they are few."""
    measured: bool = False
    """Whether they are numbers."""
    report: Report | None = None
    error: InputError | None = None

    def settled(self, settings: Settings) -> dict[str, str | None]:
        """Columns for `Settings` that give this reading again, with no second guess at what it does without."""
        unused = [role for role in self.kind.roles if role in _GUESSED_ONCE or role in settings.columns]
        return {**dict.fromkeys(unused), **self.columns}


def understand(
    kind: Kind, content: bytes | str, options: ReadOptions, settings: Settings, study: Study
) -> tuple[Log, Table]:
    """The log with its ages. Raises an InputError, which may be a question."""
    _check(kind, settings)
    known = (*KNOWN_HEADERS, *filter(None, settings.columns.values()))
    table = Table(read_grid(content, options, most_rows=MOST_ROWS, known=known), options)
    study.kind, study.headers = kind, table.grid.headers
    study.preview = [[cell_text(cell) for cell in column.cells[:_PREVIEW_ROWS]] for column in table.columns]
    try:
        guess = Guess(kind, table, settings)
        _look_over(guess.columns, study)
        questions.ask_for_columns(kind, table, guess)
        study.words = _words(kind, guess.columns, settings)
        if study.dated:
            table.moments(guess.columns["time"])
        questions.ask_for_meanings(kind, table, guess, study.words)
        questions.ask_before_reading(kind, table, guess, study.words, settings)
        log = _best_reading(kind, table, guess, settings)
        questions.ask_about_dropped_rows(table, guess, log, settings)
    except UnsaidError as question:
        question.rows = table.excerpt(question.lines, [*question.about, *study.columns.values()])
        raise
    if not settings.recalled and (
        strays := set(map(name_key, settings.after_failure_of)) - set(map(name_key, log.names))
    ):
        raise InputError(f"There is no component “{min(strays)}”. There are {listing(f'“{n}”' for n in log.names)}.")
    return log, table


def _check(kind: Kind, settings: Settings) -> None:
    least, most = FIXED_SHAPES
    for shape in (settings.shape, settings.fallback_shape):
        if shape is not None and not least <= shape <= most:
            raise InputError(f"A fixed shape must be from {least:g} to {most:g}, not {shape:g}.")
    for said, allowed, what in (
        (settings.meanings.values(), kind.meanings, "a meaning"),
        ((settings.after_failure, *settings.after_failure_of.values()), AFTER_FAILURE, "what a repair can do"),
        (filter(None, [settings.repeats]), REPEATS, "a way to count repeats"),
    ):
        if strays := set(said) - allowed.keys():
            raise InputError(f"“{min(strays)}” is not {what}. Use one of {', '.join(allowed)}.")
    if not np.isfinite(settings.bands).all() or (settings.bands and settings.states):
        raise InputError("Give either the states, or bands whose limits are finite numbers.")
    for name in sorted({name for other in KINDS.values() for name in other.settings} - set(kind.settings)):
        if getattr(settings, name) != getattr(Settings(), name):
            raise InputError(f"The setting “{name}” does not apply to a {kind.name} fit. Leave it out.")


def _look_over(columns: Chosen, study: Study) -> None:
    study.columns = {role: column.header for role, column in columns.items()}
    study.dated = "time" in columns and columns["time"].holds == "dates"
    if reading := columns.get("reading"):
        study.findings = tuple(sorted(reading.words)) if reading.distinct <= MOST_STATES else ()
        study.measured = reading.holds == "numbers"


def _words(kind: Kind, columns: Chosen, settings: Settings) -> tuple[Word, ...]:
    if status := columns.get("status"):
        return status_words(kind.name, status.header, status.rows, settings)
    if settings.meanings and not settings.recalled and "status" not in settings.columns:
        raise InputError(f"No column holds {listing(f'“{text}”' for text in settings.meanings)}, to give a meaning to.")
    return ()


def _read(kind: Kind, table: Table, guess: Guess, columns: Chosen, settings: Settings) -> Log:
    words = _words(kind, columns, settings)
    if any(word.meaning is None for word in words):
        raise UnsaidError("Some words are not known.")
    first = columns.get("cancelled")
    others = [each for each in guess.evidence.order_statuses() if each not in columns.values()] if first else []
    log = read_log(kind, table, columns, [first, *others] if first else [], words, settings)
    add_ages(log, settings)
    return log


def _best_reading(kind: Kind, table: Table, guess: Guess, settings: Settings) -> Log:
    """Unless another comes close to it, and would give other fits."""
    rivals, read = list(guess.rivals()), cache(lambda at: _read(kind, table, guess, rivals[at].columns, settings))

    def works(at: int) -> bool:
        try:
            return bool(read(at))
        except InputError as error:
            return isinstance(error, UnsaidError | Ambiguous)

    def question(at: int, fault: InputError | None = None) -> UnsaidError:
        alike = [each for other, each in enumerate(rivals) if each.role == rivals[at].role and works(other)]
        return questions.close_call(kind, guess.columns, alike, fault)

    try:
        log = _read(kind, table, guess, guess.columns, settings)
    except (UnsaidError, Ambiguous):
        raise
    except InputError as fault:
        if (at := next((at for at, each in enumerate(rivals) if each.role == "time" and works(at)), None)) is None:
            raise
        raise question(at, fault) from None
    ours = _outcome(log, settings) if rivals else []
    for at in filter(works, range(len(rivals))):
        try:
            differs = _differ(ours, _outcome(read(at), settings), log, read(at))
        except InputError:
            differs = True
        if differs:
            raise question(at)
    return log


def _outcome(log: Log, settings: Settings) -> list[Fit]:
    largest = log.rows["component"].value_counts().sort_index().nlargest(_COMPARED).index
    return fit_components(replace(log, rows=log.rows[log.rows["component"].isin(largest)], notes=[]), settings)


def _differ(ours: Sequence[Fit], theirs: Sequence[Fit], log: Log, other_log: Log) -> bool:
    means = ["mtbf", "mean_life"] * (log.time_unit == other_log.time_unit)

    def moved(one: Fit, other: Fit) -> bool:
        # The shape of a handful of failures moves with any nudge to their dates.
        keys = means + ["shape"] * (one.failures >= 5 or not log.dated)
        pairs = [(one.failures, other.failures), *((one.values.get(key), other.values.get(key)) for key in keys)]
        return any(abs((a or 0) - (b or 0)) > _MATTERS * max(a or 0, b or 0) for a, b in pairs)

    if len(ours) != len(theirs):
        return True
    weights = [max(one.failures, other.failures) for one, other in zip(ours, theirs, strict=True)]
    return bool(np.dot(weights, list(map(moved, ours, theirs))) > _MATTERS * sum(weights))
