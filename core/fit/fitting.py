"""From a file to one fit for each component."""

from ..base.problems import InputError
from ..base.results import Progress, quietly
from ..tables.options import DETECT, ReadOptions
from .components import fit_components
from .kinds import AS_GUESSED, KINDS, Settings
from .results import Report
from .study import Study, understand


def fit_log(
    kind: str,
    content: bytes | str,
    options: ReadOptions = DETECT,
    settings: Settings = AS_GUESSED,
    progress: Progress = quietly,
    study: Study | None = None,
) -> Report:
    """Fit a file's content or pasted text, or raise an InputError. A component that has no fit says why in its own."""
    if kind not in KINDS:
        raise InputError(f"The kind of log must be one of {', '.join(KINDS)}.")
    log, _ = understand(KINDS[kind], content, options, settings, study or Study())
    fits = tuple(fit_components(log, settings, progress))
    account, notes = tuple(log.account), tuple(log.notes)
    return Report(kind, log.time_unit, log.dated, log.headers, log.grades, fits, account, notes, log.last_day)


def study_log(
    kind: str, content: bytes | str, options: ReadOptions, settings: Settings, progress: Progress = quietly
) -> Study:
    study = Study()
    try:
        study.report = fit_log(kind, content, options, settings, progress, study)
    except InputError as error:
        study.error = error
    return study
