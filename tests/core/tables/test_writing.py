import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from core.draft import Draft
from core.fields import Entry
from core.registry import MODEL_NAMES, model_named
from core.tables.options import DETECT
from core.tables.writing import csv_bytes, file_stem, input_frame
from tests.core.tables.files import COLUMNS, read

AWKWARD = ["=1+1", "<b>x</b>", "![a](b)", "$5-$6", "007", "NA", "پمپ", "-", "'=x", "'a", '="007"', "Total", "Component"]
AWKWARD += ["a;b;c;d;e;f", 'a,"b"\r\nc', "@x", "u\u0308", "a\xa0b", "1.234", "sep=;", "```", "h", "unit"]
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


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_every_table_of_every_example_comes_back_as_the_same_scenario(name):
    model = model_named(name)
    for scenario in model.examples.values():
        if scenario.plan is None:
            scenario = scenario.model_copy(
                update={"plan": model.solve(scenario.model_copy(update={"effort": "quick"})).plan}
            )
        draft = Draft.of(model, scenario)
        for table in (table for table in model.tables if draft.tables[table.name]):
            columns = table.columns(draft.data())
            frame = input_frame(columns, draft.tables[table.name], scenario.time_unit, scenario.currency)
            reading = draft.read(table, csv_bytes(frame), DETECT)
            assert reading.notes[1:] == ()
            assert reading.rows == draft.tables[table.name]
            draft.tables[table.name] = reading.rows
        assert draft.scenario() == (scenario, ())
