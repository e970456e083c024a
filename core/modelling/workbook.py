"""Any model's page as the sheets of one workbook: answer, plan, costs, details and inputs."""

import datetime
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..base.fields import FRACTION, MONEY, entries
from ..base.results import Result
from ..base.units import hours_in
from ..base.words import heading, unit_label
from ..tables.xlsx import Block, Heading, Sheet, input_sheet, input_sheet_name
from .exports import settings_frame
from .model import Figure, Model, S
from .verdict import certainty, shown_figures

RECOMMENDED, TODAY = "Recommended", "Today's plan"


def model_sheets(
    model: Model[S, Any],
    scenario: S,
    result: Result[Any],
    today: Result[Any] | None,
    outputs: Mapping[str, pd.DataFrame],
) -> list[Sheet]:
    """`outputs` are the model's own, the plan first. A scenario that no plan satisfies has none."""
    top: list[Block | Heading | str] = [Heading(model.question), *filter(None, [scenario.name])]
    if result.status == "infeasible":
        reasons = [*(limit.message for limit in result.broken), *result.notes]
        answer = Sheet("Answer", [*top, Heading("No plan meets your limits"), *reasons])
        return [answer, *_input_sheets(model, scenario)]
    plans = {RECOMMENDED: result} | ({TODAY: today} if today else {})
    words = {
        "Notes": result.notes,
        "Today's plan breaks a limit": [limit.message for limit in today.broken] if today else [],
        "How sure the answer is": [certainty(result)],
        "What the model assumes": model.assumed(scenario),
        "When not to trust it": model.cautioned(scenario),
        "Source": [model.source],
    }
    top += [Heading("The answer"), model.answer_against(scenario, result, today)]
    top += [Block(_figures(model, scenario, plans))]
    for title, lines in words.items():
        top += [Heading(title), *lines] if lines else []
    (_, plan), *details = outputs.items()
    return [
        Sheet("Answer", top),
        Sheet("Plan", [Block(plan)]),
        *([Sheet("Costs", [Block(_costs(model, scenario, plans))])] if result.costs else []),
        *(Sheet(_title(stem), [Block(frame)]) for stem, frame in details),
        *_input_sheets(model, scenario),
    ]


def _title(stem: str) -> str:
    return "Costs in detail" if stem == "costs" else stem.replace("-", " ").replace("_", " ").capitalize()


def _figures(model: Model[S, Any], scenario: S, plans: Mapping[str, Result[Any]]) -> pd.DataFrame:
    rows = []
    for name, figure in shown_figures(model, plans[RECOMMENDED]).items():
        unit, factor = _unit(figure, scenario)
        values = [None if (value := plan.figures.get(name)) is None else value * factor for plan in plans.values()]
        rows.append((figure.label, *values, unit))
    frame = pd.DataFrame(rows, columns=["Figure", *plans, "Unit"])
    if TODAY in plans:
        frame.insert(3, "Change", frame[RECOMMENDED] - frame[TODAY].astype(float))
    return frame


def _unit(figure: Figure, scenario: S) -> tuple[str, float]:
    """As on the page: shares in percent, and time lost in hours."""
    if figure.unit == FRACTION:
        return "%", 100
    if figure.in_hours and (hours := hours_in(scenario.time_unit)):
        return "hours", hours
    return unit_label(figure.unit, scenario.time_unit, scenario.currency), 1


def _costs(model: Model[S, Any], scenario: S, plans: Mapping[str, Result[Any]]) -> pd.DataFrame:
    kinds = list(plans[RECOMMENDED].costs)
    costs = {title: [*map(plan.costs.get, kinds), sum(plan.costs.values())] for title, plan in plans.items()}
    frame = pd.DataFrame(costs, dtype=float)
    if TODAY in plans:
        frame["Change"] = frame[RECOMMENDED] - frame[TODAY]
    frame = frame.rename(columns=lambda title: heading(title, MONEY, scenario.time_unit, scenario.currency))
    frame.insert(0, "Cost", [*(model.costs[kind] for kind in kinds), "Total"])
    return frame


def _input_sheets(model: Model[S, Any], scenario: S) -> list[Sheet]:
    """An empty table has its sheet too, or an upload would take another table's rows for it."""
    data, settings = scenario.to_data(), settings_frame(scenario)
    declared = entries(type(scenario))
    for row, (value, name) in enumerate(zip(settings["Value"], settings["Field"], strict=True)):
        if value is not None and declared[name].kind == "date":
            settings.loc[row, "Value"] = datetime.date.fromisoformat(value)
        elif declared[name].kind == "choice":
            settings.loc[row, "Value"] = declared[name].choices.get(value, value)
    return [
        Sheet(input_sheet_name("Settings"), [Block(settings)], as_typed=True),
        *(
            input_sheet(table.label, table.columns(data), table.rows(data), scenario.time_unit, scenario.currency)
            for table in model.tables
        ),
    ]
