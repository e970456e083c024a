"""The CSVs that every model has: inputs, figures, and all of them in one zip."""

import io
import zipfile
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..base.fields import MONEY, entries, write_periods
from ..base.results import Result
from ..base.words import unit_label
from ..tables.writing import csv_bytes, input_frame
from .model import Model, S
from .verdict import shown_figures


def settings_frame(scenario: S) -> pd.DataFrame:
    """The inputs that are not in a table."""
    data = scenario.to_data()
    rows = [
        (
            entry.label,
            write_periods(data[name]) if entry.kind == "periods" else data[name],
            unit_label(entry.unit, scenario.time_unit, scenario.currency),
            name,
        )
        for name, entry in entries(type(scenario)).items()
        if entry.kind != "nested"
    ]
    return pd.DataFrame(rows, columns=["Input", "Value", "Unit", "Field"], dtype=object)


def input_frames(model: Model[S, Any], scenario: S) -> dict[str, pd.DataFrame]:
    data = scenario.to_data()
    tables = {
        f"inputs-{table.name}": input_frame(table.columns(data), rows, scenario.time_unit, scenario.currency)
        for table in model.tables
        if (rows := table.rows(data))
    }
    return {"inputs-settings": settings_frame(scenario), **tables}


def figures_frame(model: Model[S, Any], scenario: S, result: Result[Any]) -> pd.DataFrame:
    rows = [(figure.label, result.figures[name], figure.unit) for name, figure in shown_figures(model, result).items()]
    rows += [(f"Cost: {model.costs[name]}", cost, MONEY) for name, cost in result.costs.items()]
    frame = pd.DataFrame(rows, columns=["Figure", "Value", "Unit"])
    return frame.assign(Unit=[unit_label(unit, scenario.time_unit, scenario.currency) for unit in frame["Unit"]])


def zip_bytes(frames: Mapping[str, pd.DataFrame]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for stem, frame in frames.items():
            archive.writestr(f"{stem}.csv", csv_bytes(frame))
    return buffer.getvalue()
