"""`wearplan fit`."""

import argparse
import json
from collections.abc import Iterator
from datetime import date

from ..base.problems import InputError
from ..base.uploads import read_bytes
from ..base.words import count, percent
from ..fit.kinds import KINDS, MEANINGS, Settings, UnsaidError
from ..fit.results import Fit, Report
from ..fit.wording import show_bounds, show_value
from ..tables.options import Ambiguous, ReadOptions

_ROLES = {role: about for kind in reversed(KINDS.values()) for role, about in kind.roles.items()}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=list(KINDS), help="the kind of log")
    parser.add_argument("file", metavar="FILE", help="a CSV, text or workbook file")
    columns = parser.add_argument_group("columns", 'Each is guessed unless you name it. "" means that there is none.')
    for role, about in _ROLES.items():
        columns.add_argument(f"--{role.replace('_', '-')}", metavar="HEADER", help=about.help.replace("%", "%%"))
    add = parser.add_argument_group("settings").add_argument
    meanings = f"what a word of the status column means: {', '.join(MEANINGS)}"
    add("--means", metavar="WORD=MEANING", action="append", default=[], help=meanings)
    add("--time-unit", metavar="UNIT", help="the unit of the ages, or the one to turn dates into (default: day)")
    add("--shape", type=float, help="fit only the scale, at this shape")
    add(
        "--fallback-shape", type=float, metavar="SHAPE", help="the same, only for components that have no fit otherwise"
    )
    add("--since", type=day, metavar="YYYY-MM-DD", help="the first day that the records cover")
    add("--until", type=day, metavar="YYYY-MM-DD", help="the last day that the records cover")
    add("--states", metavar="A,B,C", default="", help="the states or grades, from best to worst")
    add("--bands", type=numbers, metavar="X,Y", default=(), help="limits that turn readings into grades, best first")


def day(text: str) -> date:
    """Named for argparse, which says "invalid day value"."""
    return date.fromisoformat(text)


def numbers(text: str) -> tuple[float, ...]:
    return tuple(map(float, text.split(",")))


def run(args: argparse.Namespace, options: ReadOptions) -> int:
    """The exit status is 1 if no component has a fit or a limit."""
    # scipy takes a while to load, and the other commands need none of this.
    from ..fit.fitting import fit_log

    if malformed := [pair for pair in args.means if "=" not in pair]:
        raise InputError(f"--means takes WORD=MEANING, such as PM01=failure, not “{malformed[0]}”.")
    settings = Settings(
        columns={role: header or None for role in _ROLES if (header := getattr(args, role)) is not None},
        meanings=dict(pair.rsplit("=", 1) for pair in args.means),
        time_unit=args.time_unit,
        shape=args.shape,
        fallback_shape=args.fallback_shape,
        since=args.since,
        until=args.until,
        states=tuple(filter(None, map(str.strip, args.states.split(",")))),
        bands=args.bands,
    )
    try:
        report = fit_log(args.kind, read_bytes(args.file), options, settings)
    except Ambiguous:
        raise
    except InputError as error:
        way_out = f" Add {error.flag}." if isinstance(error, UnsaidError) else ""
        raise InputError(f"{args.file}: {error}{way_out}") from None
    print(json.dumps(report.to_data()) if args.json else "\n".join(_lines(report)))
    return int(all(fit.status == "none" for fit in report.fits))


def _lines(report: Report) -> Iterator[str]:
    yield "Columns: " + ", ".join(f'--{role.replace("_", "-")} "{header}"' for role, header in report.columns.items())
    yield from report.account
    yield from (f"Check: {note}" for note in report.notes)
    for fit in report.fits:
        yield f"\n{fit.name}: {count(fit.failures, 'failure')}, {count(fit.survivors, 'survivor')}\n{fit.verdict}"
        yield from _figures(fit, report.time_unit)
        yield from (f"Note: {note}" for note in fit.notes)
    if any(fit.needs_shape for fit in report.fits):
        yield "\nTo fix the shape where there is no fit, add such as --fallback-shape 2. For all, add --shape 2."
    if report.last_day:
        yield f"\nIf every unit ran on to the end of the log, add --until {report.last_day}."
    if report.grades.bands:
        yield f"\nFor grades, add --bands {','.join(f'{cut:.10g}' for cut in report.grades.bands)}."


def _figures(fit: Fit, time_unit: str) -> Iterator[str]:
    rows = [(each.label, show_value(each, time_unit), show_bounds(each, time_unit)) for each in fit.quantities()]
    labels, values = (max((len(row[part]) for row in rows), default=0) for part in (0, 1))
    yield from (f"  {label:<{labels}}  {value:<{values}}  90 % bounds: {bounds}" for label, value, bounds in rows)
    for name, chances in zip(fit.values.get("readings") or (), fit.values.get("transitions") or (), strict=False):
        yield f"  From “{name}” to each reading: {', '.join(map(percent, chances))}"
