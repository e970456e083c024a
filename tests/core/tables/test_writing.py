import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from core.base.fields import Entry
from core.base.validation import parse
from core.modelling.draft import Draft
from core.registry import MODEL_NAMES, model_named
from core.tables.options import DETECT
from core.tables.writing import csv_bytes, file_stem, input_frame
from tests.core.tables.files import COLUMNS, read

AWKWARD = ["=1+1", "<b>x</b>", "![a](b)", "$5-$6", "007", "NA", "پمپ", "-", "'=x", "'a", '="007"', "Total", "Component"]
AWKWARD += ["a;b;c;d;e;f", 'a,"b"\r\nc', "@x", "u\u0308", "a\xa0b", "1.234", "sep=;", "```", "h", "unit"]
AWKWARD += ["Page 1 of 2", "Printed by Ann", "---", "<table><tr>"]
CAUSES = [
    {"name": "Fatigue", "probability": 0.25, "service_factor": 0.9, "repair_factor": 0.3},
    {"name": "Rust", "probability": 0.75, "service_factor": 0.5, "repair_factor": 0.0},
]
names = (st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=12)).filter(lambda name: name == name.strip())
floats = st.sampled_from([1.234, -12.345, 0.1 + 0.2, 1e22]) | st.floats(allow_nan=False, allow_infinity=False)
rows = st.fixed_dictionaries(
    {"name": names, "shape": floats, "scale": floats, "cost": floats, "share": st.none() | floats}
)


@settings(max_examples=100)
@given(st.lists(rows, min_size=1, max_size=4), names, st.sampled_from(["", "$", "k€", "a (b)"]))
@example([{"name": name, "shape": 1.234, "scale": 1, "cost": 1, "share": None} for name in AWKWARD], "hour", "€/h")
def test_export_then_import_is_the_identity(rows, time_unit, currency):
    assert read(csv_bytes(input_frame(COLUMNS, rows, time_unit, currency)), time_unit=time_unit).rows == rows


@settings(max_examples=100)
@given(st.lists(names, min_size=1, max_size=4, unique=True))
@example(["Good (old)", "Good", "good", "!", "?", "1", "2"])
def test_columns_that_users_named_come_back_too(labels):
    columns = (Entry("from", "From state", "text"), *(Entry(f"to {label}", label) for label in labels))
    rows = [{column.name: at or label for at, column in enumerate(columns)} for label in labels]
    assert read(csv_bytes(input_frame(columns, rows, "day", "")), columns).rows == rows


@given(st.lists(names, min_size=1, max_size=4))
def test_a_table_of_names_alone_comes_back(names):
    rows = [{"name": name} for name in names]
    assert read(csv_bytes(input_frame(COLUMNS[:1], rows, "day", "")), COLUMNS[:1]).rows == rows


def test_a_csv_is_marked_unrounded_and_runs_no_formula():
    frame = pd.DataFrame({"=a": ["+b", "@c", None], "x": [-1 / 3, np.nan, 1.234], "n": [1, 2, 3]})
    content = csv_bytes(frame)
    assert content.startswith(b"\xef\xbb\xbf")
    assert list(csv.reader(io.StringIO(content.decode("utf-8-sig")))) == [
        ["'=a", "x", "n"],
        ["'+b", "-0.3333333333333333", "1"],
        ["'@c", "", "2"],
        ["", "1.2340", "3"],
    ]


def test_the_template_has_units_and_no_rows():
    assert csv_bytes(input_frame(COLUMNS[2:4], [], "day", "€")).decode("utf-8-sig") == (
        "Characteristic life (days),Downtime cost (€ per day)\r\n"
    )


def test_file_names_are_safe():
    stems = map(file_stem, ["../Line 2: <b>", "پمپ ۱", "=?", "NUL", "x" * 300])
    assert list(stems) == ["line-2-b", "پمپ-۱", "wearplan", "nul-file", "x" * 60]


def comes_back(model, data):
    """Export and import every filled table, and return their names."""
    draft = Draft.of_data(model, data)
    scenario, filled = draft.scenario(), [table for table in model.tables if draft.tables[table.name]]
    for table in filled:
        rows = draft.tables[table.name]
        frame = input_frame(table.columns(draft.data()), rows, data["time_unit"], data["currency"])
        reading = draft.read(table, csv_bytes(frame), DETECT)
        assert reading.notes[1:] == ()
        assert reading.rows == rows
        draft.tables[table.name] = reading.rows
    assert draft.scenario() == scenario
    assert not scenario[1]
    return {table.name for table in filled}


def examples(model):
    """With the tables filled in that no example of Schedule uses."""
    for scenario in model.examples.values():
        data = scenario.to_data()
        if model.name == "schedule":
            first = data["components"][0]
            first["causes"] = CAUSES
            data = parse(model.scenario, data | {"pinned": {first["name"]: {"none": [2, 3, 4, 7]}}}).to_data()
        yield data


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_every_table_comes_back_as_the_same_scenario(name):
    model = model_named(name)
    covered = set().union(*(comes_back(model, data) for data in examples(model)))
    assert covered == {table.name for table in model.tables}


def with_names(data, new):
    if isinstance(data, dict):
        return {new.get(key, key): with_names(value, new) for key, value in data.items()}
    if isinstance(data, list):
        return [with_names(value, new) for value in data]
    return new.get(data, data)


@settings(max_examples=12)
@given(st.data())
@pytest.mark.parametrize("name", MODEL_NAMES)
def test_every_table_comes_back_with_any_names(name, dice):
    model = model_named(name)
    data = dice.draw(st.sampled_from(list(examples(model))))
    old = {row.get(key) for table in model.tables for row in table.rows(data) for key in ("name", "option")} - {None}
    new = dice.draw(st.lists(names, min_size=len(old), max_size=len(old), unique_by=str.casefold))
    renamed = with_names(data, dict(zip(sorted(old), new, strict=True)))
    assert comes_back(model, parse(model.scenario, renamed).to_data())
