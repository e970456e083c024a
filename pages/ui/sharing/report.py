"""The report: one HTML file that holds all that it needs."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from core.base.results import Result
from core.modelling.exports import input_frames
from core.modelling.model import Model, S
from core.modelling.verdict import difference, shown_figures
from pages.ui.answer import background
from pages.ui.theme import CONFIG, Chart

WIDEST_TABLE = 7

# The policy forbids every request, whatever a name in the data may hold.
_HEAD = """<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: white; max-width: 640px; margin: 2em auto;
  padding: 0 1em; print-color-adjust: exact; }
h1, h2, h3 { line-height: 1.2; break-after: avoid; }
p, li, td, th { unicode-bidi: plaintext; overflow-wrap: break-word; }
.answer { font-size: 1.2em; font-weight: 600; border-left: 4px solid #0B6BB0; padding-left: 0.7em; }
figure { margin: 1.5em 0; break-inside: avoid; }
figcaption, .quiet { color: #555; font-size: 0.9em; }
table { border-collapse: collapse; width: 100%; font-size: 0.85em; margin-bottom: 1em; }
th, td { text-align: left; padding: 0.25em 0.5em; border-bottom: 1px solid #ddd; vertical-align: top; }
tr { break-inside: avoid; }
@page { margin: 14mm; }
@media print { body { margin: 0 auto; } }
</style>"""


Section = Chart | tuple[str, pd.DataFrame]


def document(
    question: str,
    name: str,
    answer: str,
    figures: pd.DataFrame,
    chapters: Mapping[str, Sequence[Section | str]],
    notes: Sequence[str] = (),
    link: str = "",
) -> str:
    """The report of any page, from plain text. A chapter holds charts, titled tables and paragraphs."""
    parts = [
        _HEAD,
        f"<title>{escape(name)}</title><script>{get_plotlyjs()}</script>",
        f"<h1>{escape(question)}</h1>",
        f'<p class="quiet"><bdi>{escape(name)}</bdi> · Wearplan · {datetime.date.today()}</p>',
        f'<p class="answer">{escape(answer)}</p>',
        _table(figures),
        *map(_section, notes),
        f'<p><a href="{escape(link)}">Open this in Wearplan</a></p>' if link else "",
    ]
    for title, sections in chapters.items():
        parts += [f"<h2>{escape(title)}</h2>", *map(_section, sections)]
    return "\n".join(parts)


def report_html(
    model: Model[S, Any],
    scenario: S,
    result: Result[Any],
    today: Result[Any] | None,
    sections: Sequence[Section],
    link: str,
) -> str:
    """`sections` are the charts and titled tables of every tab."""
    decisions = pd.DataFrame(model.decisions(scenario, result.plan).items(), columns=["Item", "Decision"])
    chapters: dict[str, Sequence[Section | str]] = {
        "The plan": [("", decisions)],
        "In detail": sections,
        "Inputs": list(_inputs(model, scenario)),
        **background(model, scenario, result),
    }
    figures, answer = _figures(model, scenario, result, today), model.answer_against(scenario, result, today)
    return document(model.question, scenario.name or model.title, answer, figures, chapters, result.notes, link)


def _figures(model: Model[S, Any], scenario: S, result: Result[Any], today: Result[Any] | None) -> pd.DataFrame:
    rows = []
    for name, figure in shown_figures(model, result).items():
        row = {"Figure": figure.label, "Recommended": figure.show(result.figures[name], scenario)}
        if today and (before := today.figures.get(name)) is not None:
            row["Today's plan"] = figure.show(before, scenario)
            row["Change"] = difference(figure, result.figures[name], before, scenario)
        rows.append(row)
    return pd.DataFrame(rows)


def _section(section: Section | str) -> str:
    if isinstance(section, str):
        return f"<p>{escape(section)}</p>"
    if not isinstance(section, Chart):
        return (f"<h3>{escape(section[0])}</h3>" if section[0] else "") + _table(section[1])
    figure = go.Figure(section.figure).update_layout(template="plotly_white")
    drawing = figure.to_html(config=CONFIG, include_plotlyjs=False, full_html=False)
    return (
        f"<figure><h3>{escape(section.title)}</h3>"
        f'<div role="img" aria-label="{escape(section.summary)}">{drawing}</div>'
        f"<figcaption>{escape(section.summary)}</figcaption></figure>"
    )


def _inputs(model: Model[S, Any], scenario: S) -> Iterable[Section]:
    titles = {f"inputs-{table.name}": table.label for table in model.tables}
    for name, frame in input_frames(model, scenario).items():
        shown = frame.dropna(axis="columns", how="all") if name in titles else frame.drop(columns="Field")
        # A wide table goes in parts that fit the paper, each with the first column.
        for start in range(1, max(shown.shape[1], 2), WIDEST_TABLE - 1):
            part = shown.iloc[:, [0, *range(start, min(start + WIDEST_TABLE - 1, shown.shape[1]))]]
            yield titles.get(name, "Settings") if start == 1 else "", part


def _table(frame: pd.DataFrame) -> str:
    head = "".join(f"<th>{escape(str(name))}</th>" for name in frame.columns)
    rows = ("".join(f"<td>{_cell(cell)}</td>" for cell in row) for row in frame.itertuples(index=False))
    return f"<table><thead><tr>{head}</tr></thead>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def _cell(value: Any) -> str:
    if pd.isna(value):
        return ""
    return f"{value:,.10g}" if isinstance(value, float) else escape(str(value))
