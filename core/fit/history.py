"""A work-order export as its orders and its components' spans of age, for a plant's register. Times are in days."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from ..base.problems import InputError
from ..base.results import Progress, Step, quietly
from ..tables.grid import cell_text
from ..tables.options import DETECT, ReadOptions
from .answers import Answers
from .components import component_of, cut_into_spans
from .estimators.repairs import Component as Component
from .kinds import AS_GUESSED, COSTS, ORDERS, Settings
from .reading.events import FAILURE, REPLACED
from .reading.log import Log
from .reading.table import Table
from .reading.watching import day_of
from .study import Study, understand

_CURRENCY = re.compile(r"[$€£¥₹]|\b(?:USD|EUR|GBP|CHF|JPY|CNY|INR|IRR|AUD|CAD|SEK|NOK|DKK|PLN|BRL|MXN|ZAR)\b")


@dataclass(frozen=True)
class History:
    orders: pd.DataFrame
    """`line`, `asset`, `component`, `date`, `meaning` (failure, planned or other), `count`, `downtime`, `repeat`,
    `order`, `parent` and the keys of COSTS. A `repeat` is a further line of an earlier failure, and means other."""
    left_out: pd.DataFrame
    """`line` and `reason`."""
    components: tuple[Component, ...]
    """Those that have any time in service."""
    columns: Mapping[str, str]
    account: tuple[str, ...]
    notes: tuple[str, ...]
    first_day: date
    last_day: date
    currency: str | None
    answers: Answers


def read_history(
    content: bytes | str,
    options: ReadOptions = DETECT,
    settings: Settings = AS_GUESSED,
    progress: Progress = quietly,
    study: Study | None = None,
) -> History:
    study = study or Study()
    log, table = understand(ORDERS, content, options, replace(settings, time_unit=None), study)
    if not log.dated:
        raise InputError(f"Column “{log.headers['time']}” holds ages. Work orders need a column of dates.")
    orders, times = _orders(log), log.rows["time"]
    cut_into_spans(log)
    components: list[Component] = []
    for number, rows in log.rows.groupby("component"):
        progress(Step(len(components) / len(log.names)))
        components.append(component_of(log.names[int(str(number))], rows, log))
    left_out = sorted((line, why) for why, lines in log.left_out.items() for line in lines)
    options = replace(options, dates=options.dates or table.named(log.headers["time"]).date_order)
    return History(
        orders,
        pd.DataFrame(left_out, columns=["line", "reason"]),
        tuple(components),
        log.headers,
        tuple(log.account),
        tuple(log.notes),
        settings.since or day_of(times.min()),
        settings.until or day_of(times.max()),
        _currency(log, table),
        Answers.given(options, replace(settings, columns=study.settled(settings))),
    )


def _orders(log: Log) -> pd.DataFrame:
    rows = log.rows[log.rows["line"] > 0].sort_values("line")
    components = np.array(log.names, dtype=object)[rows["component"]]
    failed = (rows["event"] == FAILURE) | rows["at_once"]
    return pd.DataFrame(
        {
            "line": rows["line"],
            "asset": np.array(log.machines, dtype=object)[rows["machine"]] if log.machines else components,
            "component": components,
            "date": (rows["time"].to_numpy() * 86_400).round().astype(np.int64).view("datetime64[s]"),
            "meaning": np.select([failed, rows["event"] == REPLACED], ["failure", "planned"], "other"),
            "count": rows["count"],
            "downtime": rows["repair_time"],
            "repeat": rows["repeat"],
            **{role: rows.get(role) for role in ("order", "parent")},
            **{role: rows.get(role, np.nan) for role in COSTS},
        }
    ).reset_index(drop=True)


def _currency(log: Log, table: Table) -> str | None:
    columns = [table.named(header) for role, header in log.headers.items() if role in COSTS]
    columns += filter(None, [table.find("currency")])
    texts = (text for each in columns for text in (each.header.upper().replace("_", " "), *map(cell_text, each.sample)))
    found = {sign for text in texts for sign in _CURRENCY.findall(text)}
    return found.pop() if len(found) == 1 else None
