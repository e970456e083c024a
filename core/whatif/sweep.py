"""Solve a scenario again at other settings of its dials. Curves, heatmaps and the tornado all come from here."""

from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import pandas as pd

from ..base.problems import InputError
from ..base.records import BaseScenario, Effort, Record
from ..base.results import Result
from ..base.words import heading
from ..jobs.tasks import Outcome, Task
from ..jobs.workers import WORKERS
from ..modelling.dials import Dial
from ..modelling.draft import Draft
from ..modelling.model import Model, S

Setting = tuple[tuple[Dial, float], ...]


@dataclass(frozen=True)
class Point:
    values: tuple[float, ...]
    """One for each dial of its setting."""
    scenario: Any = None
    result: Result[Any] | None = None
    """None where there is no plan, or none yet."""
    reason: str = ""
    """Why there is no plan."""
    kept: Result[Any] | None = None
    """The present plan, priced at this point."""

    @property
    def value(self) -> float:
        return self.values[0]

    def figure(self, name: str) -> float | None:
        return None if self.result is None else self.result.figures.get(name)


def solving(model: Model[S, Any], scenario: S) -> Task:
    """What cannot change the answer is no part of its cache key."""
    return Task(model.solve, (scenario.model_copy(update={"plan": _plan_read(scenario), "name": ""}),))


def _plan_read(scenario: BaseScenario) -> Any:
    return scenario.plan if scenario.reads_plan else None


def along(dial: Dial, values: Sequence[float]) -> list[Setting]:
    return [((dial, float(value)),) for value in values]


def turned(model: Model[S, Any], scenario: S, setting: Setting, effort: Effort) -> S:
    """The scenario at a setting, with today's plan only if `solve` reads it. Raises an InputError if invalid."""
    draft = Draft.of(model, scenario.model_copy(update={"plan": _plan_read(scenario), "effort": effort}))
    for dial, value in setting:
        dial.turn(draft, value)
    return draft.scenario()[0]


def sweep(
    model: Model[S, Any],
    scenario: S,
    settings: Sequence[Setting],
    effort: Effort = "quick",
    keep: Record | None = None,
) -> Generator[tuple[float, list[Point]]]:
    """The share done and the points so far, again and again until all are in. Closing it stops the work.

    Each point is solved and cached on its own. `keep` is a plan to price at every point as well.
    """
    points = [_unsolved(model, scenario, setting, effort) for setting in settings]
    valid = [index for index, point in enumerate(points) if point.scenario is not None]
    tasks, own = [], solving(model, scenario.model_copy(update={"effort": effort}))
    for index in valid:
        task = solving(model, points[index].scenario)
        # The user's own setting has been solved already, and the curve should pass through that answer.
        tasks.append(solving(model, scenario) if effort == "quick" and task.key == own.key else task)
        if keep is not None:
            tasks.append(Task(model.evaluate, (points[index].scenario, keep)))
    with closing(WORKERS.run(tasks)) as reports:
        for report in reports:
            outcomes = iter(report.outcomes)
            for index in valid:
                points[index] = _solved(points[index], next(outcomes), None if keep is None else next(outcomes))
            yield report.done, list(points)


def _unsolved(model: Model[S, Any], scenario: S, setting: Setting, effort: Effort) -> Point:
    values = tuple(value for _, value in setting)
    try:
        return Point(values, turned(model, scenario, setting, effort))
    except InputError as error:
        return Point(values, reason=error.problems[0].sentence)


def _solved(point: Point, solved: Outcome | None, kept: Outcome | None) -> Point:
    if solved is None:
        return point
    if isinstance(solved.error, InputError):
        return replace(point, reason=solved.error.problems[0].sentence)
    result: Result[Any] = solved.get()
    point = replace(point, kept=kept.value if kept else None)
    if result.status == "infeasible":
        return replace(point, reason=" ".join([limit.message for limit in result.broken] or result.notes))
    return replace(point, result=result)


def decisions_at(model: Model[Any, Any], point: Point) -> dict[str, str] | None:
    return None if point.result is None else dict(model.decisions(point.scenario, point.result.plan))


def changes(model: Model[Any, Any], points: Sequence[Point]) -> list[int]:
    """The points whose recommendation differs from that of the solved point before."""
    solved = [(index, plan) for index, point in enumerate(points) if (plan := decisions_at(model, point)) is not None]
    return [index for (_, before), (index, plan) in pairwise(solved) if plan != before]


def sweep_frame(
    model: Model[Any, Any], scenario: BaseScenario, headings: Sequence[str], points: Sequence[Point]
) -> pd.DataFrame:
    """One row for each point. `headings` name its values."""
    labels = {
        name: heading(figure.label, figure.unit, scenario.time_unit, scenario.currency)
        for name, figure in model.figures.items()
    }
    any_kept = any(point.kept for point in points)
    rows = []
    for point in points:
        row: dict[str, Any] = {f"Input: {name}": value for name, value in zip(headings, point.values, strict=True)}
        row |= {label: point.figure(name) for name, label in labels.items()}
        row["Proven gap (0 to 1)"] = point.result.gap if point.result else None
        row["Recommendation"] = model.answer(point.scenario, point.result) if point.result else None
        row["Why there is no plan"] = point.reason or None
        if any_kept:
            kept = point.kept.figures if point.kept else {}
            row |= {f"Present plan: {label}": kept.get(name) for name, label in labels.items()}
            row["Present plan breaks"] = " ".join(limit.message for limit in point.kept.broken) if point.kept else None
        rows.append(row)
    return pd.DataFrame(rows)
