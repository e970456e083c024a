"""From a file to one fit for each component."""

from dataclasses import dataclass, field

import numpy as np

from ..base.problems import InputError
from ..base.results import Progress, Step, quietly
from ..tables.cells import read_texts
from ..tables.grid import Grid, cell_text, read_grid
from ..tables.options import DETECT, ReadOptions
from .components import FITS, nothing_to_fit
from .kinds import FIXED_SHAPES, KINDS, MOST_ROWS, MOST_STATES, Settings
from .reading.ages import add_ages
from .reading.columns import choose_columns, holds
from .reading.events import Word, status_words
from .reading.log import read_log
from .results import Report
from .vocabulary import KNOWN_HEADERS

AS_GUESSED = Settings()
_PREVIEW_ROWS = 8


@dataclass
class Study:
    """What was understood of a log, as far as it could be, so that a page can show it beside any error."""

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


def fit_log(
    kind: str,
    content: bytes | str,
    options: ReadOptions = DETECT,
    settings: Settings = AS_GUESSED,
    progress: Progress = quietly,
) -> Report:
    """Fit a file's content or pasted text, or raise an InputError. A component that has no fit says why in its own."""
    return _fit(kind, content, options, settings, progress, Study())


def study_log(
    kind: str, content: bytes | str, options: ReadOptions, settings: Settings, progress: Progress = quietly
) -> Study:
    study = Study()
    try:
        study.report = _fit(kind, content, options, settings, progress, study)
    except InputError as error:
        study.error = error
    return study


def _fit(
    kind: str, content: bytes | str, options: ReadOptions, settings: Settings, progress: Progress, study: Study
) -> Report:
    _check(kind, settings)
    told = filter(None, settings.columns.values())
    grid = read_grid(content, options, most_rows=MOST_ROWS, known=(*KNOWN_HEADERS, *told))
    columns = _look_over(kind, grid, settings, study)
    log = read_log(kind, grid, columns, study.words, options, settings)
    add_ages(log, settings)
    prepare, fit_rows = FITS[kind]
    prepare(log)
    groups = dict(iter(log.rows.groupby("component")))
    fits = []
    for number, name in enumerate(log.names):
        progress(Step(number / len(log.names)))
        fit = fit_rows(name, groups[number], log, settings.shape) if number in groups else nothing_to_fit(name, kind)
        if fit.needs_shape and settings.fallback_shape:
            fit = fit_rows(name, groups[number], log, settings.fallback_shape)
        fits.append(fit)
    account, notes = tuple(log.account), tuple(log.notes)
    return Report(kind, log.time_unit, log.dated, study.columns, log.grades, tuple(fits), account, notes, log.last_day)


def _check(kind: str, settings: Settings) -> None:
    if kind not in KINDS:
        raise InputError(f"The kind of log must be one of {', '.join(KINDS)}.")
    least, most = FIXED_SHAPES
    for shape in (settings.shape, settings.fallback_shape):
        if shape is not None and not least <= shape <= most:
            raise InputError(f"A fixed shape must be from {least:g} to {most:g}, not {shape:g}.")
    meanings = KINDS[kind].meanings
    if strays := set(settings.meanings.values()) - meanings.keys():
        raise InputError(f"“{min(strays)}” is not a meaning. Use one of {', '.join(meanings)}.")
    if not np.isfinite(settings.bands).all() or (settings.bands and settings.states):
        raise InputError("Give either the states, or bands whose limits are finite numbers.")
    for name in sorted({name for other in KINDS.values() for name in other.settings} - set(KINDS[kind].settings)):
        if getattr(settings, name):
            raise InputError(f"The setting “{name}” does not apply to a {kind} fit. Leave it out.")


def _look_over(kind: str, grid: Grid, settings: Settings, study: Study) -> dict[str, int]:
    study.headers = grid.headers
    study.preview = [[cell_text(cell) for cell in column[:_PREVIEW_ROWS]] for column in grid.columns]
    columns = choose_columns(kind, grid, settings.columns)
    study.columns = {role: grid.headers[column] for role, column in columns.items()}
    study.dated = "time" in columns and holds(grid, columns["time"]) == "dates"
    if "reading" in columns and len(found := set(grid.columns[columns["reading"]]) - {None}) <= MOST_STATES:
        study.findings = tuple(sorted(map(cell_text, found)))
    study.measured = "reading" in columns and holds(grid, columns["reading"]) == "numbers"
    if "status" in columns:
        cells = read_texts(grid, columns["status"])
        study.words = status_words(kind, study.columns["status"], cells, settings.meanings)
    elif settings.meanings:
        raise InputError("Meanings were given, but there is no status column. Say which it is.")
    return columns
