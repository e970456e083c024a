"""Writes fields.md from the scenarios' declarations: `make docs`."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from core.base.fields import Entry, entries
from core.base.records import BaseScenario
from core.registry import MODEL_NAMES, model_named

FILE = Path(__file__).with_name("fields.md")
INTRODUCTION = """# Field reference

Generated from the scenarios by `make docs`. A scenario file is a JSON object with `"version": 1`, a `"model"` and these
fields. Unknown fields are refused. Where the default is `null`, a limit is not set. Each model's page gives the form
of its `plan`."""
KINDS = {"integer": "whole number", "flag": "true or false", "periods": "list of periods", "nested": "list or object"}
LIMITS = {"ge": "≥ {}", "gt": "> {}", "le": "≤ {}", "lt": "< {}", "max_length": "length ≤ {}"}


def table(title: str, fields: Iterable[Entry]) -> Iterator[str]:
    yield f"\n{title}\n\n| Field | On the page | Unit | Values | Default | Meaning |\n|---|---|---|---|---|---|"
    for entry in fields:
        kind = ", ".join(f"`{choice}`" for choice in entry.choices) or KINDS.get(entry.kind, entry.kind)
        kind = "rows" if entry.record and entry.name != "plan" else kind
        limits = [form.format(f"{entry.limits[key]:,g}") for key, form in LIMITS.items() if key in entry.limits]
        default = "required" if entry.required else f"`{json.dumps(entry.default)}`"
        unit = entry.unit.format(money="money", time="time")
        yield f"| `{entry.name}` | {entry.label} | {unit} | {', '.join([kind, *limits])} | {default} | {entry.help} |"


def nested(fields: Iterable[Entry], path: str = "") -> Iterator[str]:
    for entry in fields:
        if entry.record and entry.name != "plan" and (columns := entries(entry.record).values()):
            yield from table(f"### Rows of `{path}{entry.name}`", columns)
            yield from nested(columns, f"{path}{entry.name}.")


def reference() -> str:
    common = entries(BaseScenario)
    lines = [INTRODUCTION, *table("## Every model", common.values())]
    for model in map(model_named, MODEL_NAMES):
        own = [entry for name, entry in entries(model.scenario).items() if entry != common.get(name)]
        lines += [*table(f"## [{model.title}]({model.name}.md)", own), *nested(own)]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    FILE.write_text(reference(), encoding="utf-8")
