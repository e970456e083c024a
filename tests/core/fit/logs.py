"""Small ways to write a log and fit it."""

import pandas as pd

from core.fit.fitting import fit_log
from core.fit.kinds import Settings
from core.tables.writing import csv_bytes


def report_of(kind, log, **settings):
    """`log` is a frame, a dict of columns, bytes, or text with | for a new line."""
    if isinstance(log, dict | pd.DataFrame):
        log = csv_bytes(pd.DataFrame(log))
    return fit_log(kind, log.replace("|", "\n") if isinstance(log, str) else log, settings=Settings(**settings))


def fit_of(kind, log, **settings):
    (fit,) = report_of(kind, log, **settings).fits
    return fit


def law(fit):
    return fit.values["shape"], fit.values["scale"]


def said(report):
    return " ".join(
        [*report.account, *report.notes, *(note for fit in report.fits for note in (fit.verdict, *fit.notes))]
    )
