"""`wearplan fit`."""

import argparse
import csv
import json
import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import Any

from ..base.problems import InputError
from ..base.uploads import read_bytes
from ..base.words import count, percent
from ..fit.kinds import KINDS, ORDERS, REPEATS, Kind, Settings, UnsaidError
from ..fit.results import Fit, Report
from ..fit.wording import show_bounds, show_value
from ..tables.options import Ambiguous, ReadOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=list(KINDS), help="the kind of log")
    parser.add_argument("file", metavar="FILE", help="a CSV, text or workbook file")
    add_log_arguments(parser, *KINDS.values())


def add_log_arguments(parser: argparse.ArgumentParser, *kinds: Kind) -> None:
    # argparse would take the code in `--means -1=failure` for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    columns = parser.add_argument_group("columns", 'Each is guessed unless you name it. "" means that there is none.')
    for role, about in {role: about for kind in reversed(kinds) for role, about in kind.roles.items()}.items():
        columns.add_argument(_flag(role), metavar="HEADER", help=about.help.replace("%", "%%"))
    add = parser.add_argument_group("settings").add_argument
    meanings = ", ".join(dict.fromkeys(meaning for kind in kinds for meaning in kind.meanings))
    add("--means", metavar="WORD=MEANING", action="append", default=[], help=f"what a status word means: {meanings}")
    add(
        "--after-failure",
        metavar="[NAME=]auto|new|old",
        action="append",
        default=[],
        help="whether a failed unit is replaced (new) or patched (old), for all components or one; default: auto",
    )
    add("--repeats", choices=list(REPEATS), help="how to count failures of one unit at one date and time")
    add("--time-unit", metavar="UNIT", help="the unit of the ages, or the one to turn dates into (default: day)")
    add("--shape", type=float, help="fit only the scale, at this shape")
    add(
        "--fallback-shape", type=float, metavar="SHAPE", help="the same, only for components that have no fit otherwise"
    )
    add("--since", type=day, metavar="YYYY-MM-DD", help="the first day that the records cover")
    add("--until", type=day, metavar="YYYY-MM-DD", help="the last day that the records cover")
    if any("states" in kind.settings for kind in kinds):
        add("--states", metavar="A,B,C", help="the states or grades, from best to worst")
        add("--bands", type=numbers, metavar="X,Y", help="limits that turn readings into grades, best first")


def day(text: str) -> date:
    """Named for argparse, which says "invalid day value"."""
    return date.fromisoformat(text)


def numbers(text: str) -> tuple[float, ...]:
    return tuple(map(float, text.split(",")))


def settings_of(args: argparse.Namespace) -> Settings:
    if malformed := [pair for pair in args.means if "=" not in pair]:
        raise InputError(f"--means takes WORD=MEANING, such as PM01=failure, not “{malformed[0]}”.")
    said = vars(args)
    roles = {role for kind in (*KINDS.values(), ORDERS) for role in kind.roles}
    after_failure = dict(each.rpartition("=")[::2] for each in args.after_failure)
    states = next(csv.reader([said.get("states") or ""], skipinitialspace=True), [])
    return Settings(
        columns={role: said[role] or None for role in sorted(roles) if said.get(role) is not None},
        meanings=dict(pair.rsplit("=", 1) for pair in args.means),
        states=tuple(filter(None, map(str.strip, states))),
        bands=said.get("bands") or (),
        after_failure=after_failure.pop("", "auto"),
        after_failure_of=after_failure,
        **{name: said[name] for name in ("time_unit", "shape", "fallback_shape", "since", "until", "repeats")},
    )


@contextmanager
def answerable(file: str) -> Iterator[None]:
    """Bad input gets the file's name. A question also gets a few rows, and the options that answer it."""
    try:
        yield
    except Ambiguous:
        raise
    except InputError as error:
        more = _question(error) if isinstance(error, UnsaidError) and error.choices else ()
        raise InputError("\n".join((f"{file}: {error}", *more))) from None


def _question(question: UnsaidError) -> Iterator[str]:
    columns = [[" ".join(text.split()) for text in (header, *cells)] for header, cells in question.rows.items()]
    for row in zip(*columns, strict=True):
        yield (
            "  "
            + "  ".join(text.ljust(max(map(len, column))) for text, column in zip(row, columns, strict=True)).rstrip()
        )
    yield "Add the options that are true of your log:"
    for choice in question.choices:
        yield f"  {choice.label}:\n    {' '.join(options_for(choice.answer))}"
    if question.words:
        yield "A word can also mean replaced (made as new, by plan), removed, installed or skip."


def options_for(answer: Mapping[str, Any]) -> Iterator[str]:
    """As they are typed in a shell."""
    for name, value in answer.items():
        if name == "columns":
            yield from (_option(role, header or "") for role, header in value.items())
        elif name == "meanings":
            yield from (_option("means", f"{word}={meaning}") for word, meaning in value.items())
        elif name == "bands":
            yield _option(name, ",".join(f"{cut:.10g}" for cut in value))
        elif name == "states":
            cells = ('"' + each.replace('"', '""') + '"' if re.search('[,"]', each) else each for each in value)
            yield _option(name, ",".join(cells))
        else:
            yield _option(name, str(value))


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _option(name: str, value: str) -> str:
    """Double quotes work in every shell, so single ones are kept for what those would not protect."""
    value = " ".join(value.split())
    typed = shlex.quote(value)
    if typed != value and not re.search(r'["$`\\!]', value):
        typed = f'"{value}"'
    return _flag(name) + ("=" if re.match(r"-(?!\.?\d)", value) else " ") + typed


def run(args: argparse.Namespace, options: ReadOptions) -> int:
    """The exit status is 1 if no component has a fit or a limit."""
    # scipy takes a while to load, and the other commands need none of this.
    from ..fit.fitting import fit_log

    settings = settings_of(args)
    with answerable(args.file):
        report = fit_log(args.kind, read_bytes(args.file), options, settings)
    print(json.dumps(report.to_data()) if args.json else "\n".join(_lines(report)))
    return int(all(fit.status == "none" for fit in report.fits))


def _lines(report: Report) -> Iterator[str]:
    yield "Columns: " + " ".join(options_for({"columns": report.columns}))
    yield from report.account
    yield from (f"Check: {note}" for note in report.notes)
    for fit in report.fits:
        yield f"\n{fit.name}: {count(fit.failures, 'failure')}, {count(fit.survivors, 'survivor')}\n{fit.verdict}"
        yield from _figures(fit, report.time_unit)
        yield from (f"Note: {note}" for note in fit.notes)
    if any(fit.needs_shape for fit in report.fits):
        yield "\nTo fix the shape where there is no fit, add such as: --fallback-shape 2"
    if report.last_day:
        yield f"\nIf every unit ran on to the end of the log, add: --until {report.last_day}"
    if report.grades.bands:
        yield f"\nFor grades, add: {next(options_for({'bands': report.grades.bands}))}"


def _figures(fit: Fit, time_unit: str) -> Iterator[str]:
    rows = [(each.label, show_value(each, time_unit), show_bounds(each, time_unit)) for each in fit.quantities()]
    labels, values = (max((len(row[part]) for row in rows), default=0) for part in (0, 1))
    yield from (f"  {label:<{labels}}  {value:<{values}}  90 % bounds: {bounds}" for label, value, bounds in rows)
    for name, chances in zip(fit.values.get("readings") or (), fit.values.get("transitions") or (), strict=False):
        yield f"  From “{name}” to each reading: {', '.join(map(percent, chances))}"
