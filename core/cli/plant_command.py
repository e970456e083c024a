"""`wearplan plant`."""

import argparse
import json
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..base.problems import InputError
from ..base.uploads import read_bytes
from ..base.validation import change
from ..base.words import count, money
from ..fit.kinds import ORDERS
from ..tables.options import ReadOptions
from .fit_command import add_log_arguments, answerable, settings_of

if TYPE_CHECKING:
    from ..plant.actions import Review
    from ..plant.register import Register

MODELS = ("intervals", "schedule", "spares", "redundancy")
_GIVEN = ("downtime_cost", "typical_failure_cost", "typical_planned_cost", "currency")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a work-order export, or a saved register")
    add = parser.add_argument_group("what an export does not say").add_argument
    add("--downtime-cost", type=float, metavar="PER_HOUR", help="what you lose for each hour that a machine stands")
    add("--typical-failure-cost", type=float, metavar="COST", help="wherever the export gives none")
    add("--typical-planned-cost", type=float, metavar="COST", help="of a planned replacement, likewise")
    add("--typical-planned-hours", type=float, metavar="HOURS", help="the downtime of a planned replacement, likewise")
    add("--currency", help="labels amounts of money")
    add("--keep-types", action="store_true", help="trust each order's type, even if it costs what another type does")
    add("--register", metavar="F", help="an earlier export's saved register: its answers and typed cells are kept")
    add = parser.add_argument_group("output").add_argument
    add("--to", choices=MODELS, help="print this model's scenario file")
    add("--asset", metavar="NAME", help="the asset for schedule or redundancy; default: the costliest")
    add("--parts", metavar="F", help="for spares, a parts list with prices and lead times, joined by name")
    add("--save", metavar="F", type=Path, help="write the register here")
    add("--out", metavar="DIR", type=Path, help="write the CSVs here")
    add_log_arguments(parser, ORDERS)


def run(args: argparse.Namespace, options: ReadOptions) -> int:
    # scipy takes a while to load, and the other commands need none of this.
    from ..plant.actions import review
    from ..plant.outputs import frames, register_json
    from ..tables.writing import csv_bytes

    if args.asset and args.to not in ("schedule", "redundancy"):
        raise InputError("--asset goes with --to schedule or --to redundancy. The assets' column is named by --unit.")
    if args.parts and args.to != "spares":
        raise InputError("--parts goes with --to spares.")
    register = _register(args, options)
    if args.save:
        _write(args.save, register.to_json(2).encode())
    if args.to:
        _print_scenario(register, args, options)
    if args.out or not args.to:
        found = review(register)
        for stem, frame in frames(register, found).items() if args.out else ():
            _write(args.out / f"{Path(args.file).stem}-{stem}.csv", csv_bytes(frame))
        if not args.to:
            print(json.dumps(register_json(register, found)) if args.json else "\n".join(_lines(register, found)))
    return 0


def _register(args: argparse.Namespace, options: ReadOptions) -> "Register":
    from ..plant.importing import import_export
    from ..plant.register import is_register, read_register

    given = {name: value for name in _GIVEN if (value := getattr(args, name)) is not None}
    if args.typical_planned_hours is not None:
        given["typical_planned_time"] = args.typical_planned_hours / 24
    before, settings = None, settings_of(args)
    if args.register:
        with answerable(args.register):
            before = change(read_register(read_bytes(args.register)), **given)
        saved = before.answers
        options = replace(options, decimal=options.decimal or saved.decimal, dates=options.dates or saved.dates)
        both = saved.recall()[1].answered({"columns": settings.columns, "meanings": settings.meanings})
        settings = replace(settings, columns=both.columns, meanings=both.meanings, recalled=True)
        settings = replace(settings, repeats=settings.repeats or saved.repeats)
    content = read_bytes(args.file)
    with answerable(args.file):
        if is_register(content):
            register = read_register(content)
        else:
            keep_types = args.keep_types or bool(before and before.keep_types)
            imported = import_export(content, options, settings, Path(args.file).stem, before, keep_types)
            if imported.register is None:
                raise imported.study.error or InputError("It cannot be read.")
            register = imported.register
    return change(register, **given)


def _print_scenario(register: "Register", args: argparse.Namespace, options: ReadOptions) -> None:
    from ..plant.hand_over import hand_over, with_parts_list

    sent = hand_over(register, args.to, args.asset)
    if args.parts:
        with answerable(args.parts):
            sent = with_parts_list(sent, read_bytes(args.parts), replace(options, sheet=None))
    print(json.dumps(sent.data, indent=None if args.json else 2))
    for note in sent.notes:
        print(f"wearplan: {note}", file=sys.stderr)


def _write(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _lines(register: "Register", found: "Review") -> Iterator[str]:
    from ..plant.actions import about
    from ..plant.outputs import all_notes

    totals = register.totals
    yield found.answer
    sums = [count(totals.orders, "order"), count(totals.failures, "failure")]
    sums += [] if totals.cost is None else [f"a cost of {money(totals.cost, register.currency)}"]
    sums += [] if totals.downtime is None else [f"{count(24 * totals.downtime, 'hour')} of downtime"]
    yield f"From {register.first_day} to {register.last_day}: {', '.join(sums)}."
    if found.needs:
        yield "Add " + " and ".join(f"--{name.replace('_', '-')}" for name in found.needs) + "."
    for place, action in enumerate(found.actions, 1):
        yield f"\n{place}. {action.row.name}: {action.advice.words} (today: {action.advice.today_words})"
        yield f"   Saves about {about(action.advice.saving, register.currency)} a year. How sure: {action.sureness}."
        yield "   " + " ".join([action.evidence, *action.cautions])
    for title, lines in (("What changed", register.changes), ("Notes", all_notes(register, found))):
        if lines:
            yield f"\n{title}:"
            yield from (f"- {line}" for line in lines)
