"""What the scenario commands do and print. Each returns its exit status."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..base.problems import InputError, Problem
from ..base.records import BaseScenario
from ..base.results import Result
from ..base.uploads import read_bytes
from ..base.words import money
from ..modelling.draft import Draft
from ..modelling.exports import figures_frame, input_frames
from ..modelling.verdict import certainty, shown_figures
from ..registry import model_named
from ..sharing.files import load_scenario
from ..sharing.link import MAY_BE_CUT, SAFE_LENGTH, make_link
from ..tables.options import Ambiguous, ReadOptions
from ..tables.writing import csv_bytes
from ..whatif.risk import risk_frame

MOST_RUNS = 1_000_000


def solve(args: Namespace, options: ReadOptions) -> int:
    stems = [Path(file).stem for file in args.files]
    if args.out and len(set(stems)) < len(stems):
        raise InputError("Two files have the same name, so their CSVs would overwrite each other in --out.")
    # Every file is checked before any is solved, so that bad input never leaves half an output.
    loaded = [_with_table(_load(file), args.table, options) for file in args.files]
    status = 0
    for file, stem, (scenario, notes) in zip(args.files, stems, loaded, strict=True):
        with _naming(file):
            result = model_named(scenario.model).solve(scenario)
        result = replace(result, notes=(*notes, *result.notes))
        if args.out:
            _write_csvs(args.out, stem, scenario, result)
        status |= _print(scenario, result, args.json, recommended=True)
    return status


def evaluate(args: Namespace, options: ReadOptions) -> int:
    scenario = _load(args.file)
    with _naming(args.file):
        if scenario.plan is None:
            raise InputError([Problem("there is none to price. Add one, or use wearplan solve.", ("plan",))])
        result = model_named(scenario.model).evaluate(scenario, scenario.plan)
    return _print(scenario, result, args.json, recommended=False)


def simulate(args: Namespace, options: ReadOptions) -> int:
    if not 2 <= args.runs <= MOST_RUNS:
        raise InputError(f"--runs must be from 2 to {MOST_RUNS:,}, not {args.runs:,}.")
    scenario = _load(args.file)
    model = model_named(scenario.model)
    with _naming(args.file):
        result = model.solve(scenario) if scenario.plan is None else model.evaluate(scenario, scenario.plan)
        if result.plan is None:
            return _print(scenario, result, args.json, recommended=True)
        simulation = model.simulate(scenario, result.plan, runs=args.runs)
    if args.json:
        print(json.dumps(simulation.to_data()))
    else:
        plan = "Recommended plan" if scenario.plan is None else "Today's plan"
        frame = risk_frame(model, scenario, {plan: (result, simulation)}, in_words=True)
        print(f"{plan}, {simulation.runs:,} runs\n{frame.drop(columns='Plan').to_string(index=False)}")
    return 0


def link(args: Namespace, options: ReadOptions) -> int:
    address = make_link(_load(args.file), args.base)
    if len(address) > SAFE_LENGTH:
        print(f"wearplan: {MAY_BE_CUT}", file=sys.stderr)
    print(address)
    return 0


@contextmanager
def _naming(file: str) -> Iterator[None]:
    try:
        yield
    except Ambiguous:
        raise
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def _load(file: str) -> BaseScenario:
    with _naming(file):
        return load_scenario(file)


def _with_table(scenario: BaseScenario, file: str | None, options: ReadOptions) -> tuple[BaseScenario, list[str]]:
    """The scenario with another main table, and notes on what was read."""
    if file is None:
        return scenario, []
    draft = Draft.of(model_named(scenario.model), scenario)
    table = draft.model.tables[0]
    with _naming(file):
        reading = draft.read(table, read_bytes(file), options)
        changed, stale = draft.taking(table, reading).scenario()
    return changed, [*reading.notes, *(["Today's plan does not fit the new table, and was left out."] if stale else [])]


def _write_csvs(folder: Path, stem: str, scenario: BaseScenario, result: Result[Any]) -> None:
    model = model_named(scenario.model)
    frames = input_frames(model, scenario)
    if result.plan is not None:
        frames |= {**model.outputs(scenario, result), "figures": figures_frame(model, scenario, result)}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, frame in frames.items():
            (folder / f"{stem}-{name}.csv").write_bytes(csv_bytes(frame))
    except OSError as error:
        raise InputError(f"--out: {folder} cannot be written: {error.strerror}.") from None


def _print(scenario: BaseScenario, result: Result[Any], as_json: bool, recommended: bool) -> int:
    print(json.dumps(result.to_data()) if as_json else "\n".join(_lines(scenario, result, recommended)), flush=True)
    return int(result.status == "infeasible")


def _lines(scenario: BaseScenario, result: Result[Any], recommended: bool) -> Iterator[str]:
    model = model_named(scenario.model)
    yield f"{scenario.name or model.title}: {result.status}"
    yield from (limit.message for limit in result.broken)
    if result.plan is not None:
        if recommended:
            yield f"{model.answer(scenario, result)}\n{certainty(result)}"
        figures = shown_figures(model, result).items()
        sections = {
            "Figures": {figure.label: figure.show(result.figures[name], scenario) for name, figure in figures},
            "Costs": {model.costs[name]: money(cost, scenario.currency) for name, cost in result.costs.items()},
            "Plan": model.decisions(scenario, result.plan),
        }
        for title, section in sections.items():
            width = max(map(len, section), default=0)
            yield f"\n{title}"
            yield from (f"  {label:<{width}}  {text}" for label, text in section.items())
    yield from (f"\nNote: {note}" for note in result.notes)
