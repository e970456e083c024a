"""Large input is counted before it is checked. The time and memory that this takes are in benchmarks/limits.py."""

import json
import pickle
from typing import Literal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.base import problems, validation
from core.base.fields import Periods, declare
from core.base.problems import MOST_FAULTS, InputError
from core.base.records import Record
from core.base.validation import parse
from core.registry import MODEL_NAMES, model_named
from core.sharing.files import OtherPageError, read_record, read_scenario
from core.sharing.link import unpack
from tests.core.sharing.oversized import OVERSIZED, SCHEDULE, SPARES, keys, text_of, token_of
from tests.support import case

EXAMPLES = [example for name in MODEL_NAMES for example in model_named(name).examples.values()]


class Line(Record):
    name: str = declare("Name", "")
    stops: Periods = declare("Stops", "", ())


class Book(Record):
    """No model: its limits follow from its annotations alone."""

    model: Literal["plant"] = "plant"
    lines: tuple[Line, ...] = declare("Lines", "", (), max_length=3)
    codes: dict[str, str | tuple[str, ...]] | None = declare("Codes", "", None)


def test_a_small_link_with_many_rows_is_refused_for_their_number_alone():
    with pytest.raises(InputError) as refused:
        unpack(token_of(OVERSIZED["600,000 empty rows"]()))
    assert str(refused.value) == "Parts (parts): has too many entries: the limit is 5,000, not 600,000."


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("500,000 unknown keys", "too many different field names and texts"),
        ("90,000 unknown keys", "fields are too many"),
        ("20 MB of empty rows", "too many rows and lists"),
        ("20 MB of one key", "too many field names and texts"),
        ("20 MB of blanks for periods", r"\(blocked_periods\): is too long"),
        ("ranges of periods in a plan", r"plan.actions.k\d+.repair.*limit of 500,000 periods"),
    ],
)
def test_what_is_too_much_is_refused_by_its_limit(name, message):
    with pytest.raises(InputError, match=message):
        read_scenario(OVERSIZED[name]())


def test_brackets_and_quotes_in_a_text_are_not_counted():
    with pytest.raises(InputError, match="limit is 200 characters"):
        read_scenario(text_of(SPARES, currency="\\", name='"[{' * 400_000))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"lines": [{}] * 4}, r"^Lines \(lines\): has too many entries: the limit is 3, not 4.$"),
        ({"lines": [{"name": "A", "stops": [1] * 10_001}]}, r"^Lines, row 1 “A”, Stops .* limit is 10,000"),
        ({"lines": [keys(200)]}, "200 fields are too many"),
        ({"codes": keys(10_001)}, r"^Codes \(codes\): has too many"),
        ({"codes": {"PM": [0] * 10_001}}, r"\(codes.PM\): has too many"),
    ],
)
def test_any_record_is_counted(fields, message):
    with pytest.raises(InputError, match=message):
        read_record(json.dumps({"model": "plant", **fields}), Book)


def test_a_record_on_the_wrong_page_names_the_right_one():
    assert read_record('{"model": "plant", "codes": {"PM": ["a"]}}', Book).codes == {"PM": ("a",)}
    with pytest.raises(OtherPageError, match="Your plant page"):
        read_scenario('{"model": "plant"}')
    with pytest.raises(OtherPageError, match="Spares page"):
        read_record(text_of(SPARES), Book)


@pytest.mark.parametrize("at_once", [0, 10**9])
def test_the_first_hundred_faults_are_named_and_the_rest_counted(at_once, monkeypatch):
    monkeypatch.setattr(validation, "_MOST_AT_ONCE", at_once)
    part = case(SPARES).to_data()["parts"][0] | {"price": -1, "space": "much"}
    with pytest.raises(InputError) as refused:
        read_scenario(text_of(SPARES, parts=[part] * 700))
    lines = str(pickle.loads(pickle.dumps(refused.value))).splitlines()
    assert (len(lines), lines[-1]) == (101, "... and 1,300 more.")
    assert "(parts[49].space): must be a number" in lines[99]


def test_faults_of_a_plan_are_counted_too():
    with pytest.raises(InputError, match=r"\n... and 400 more.$"):
        read_scenario(text_of(SCHEDULE, plan={"actions": keys(500, {})}))


def test_counting_that_takes_long_ends_and_says_so(monkeypatch):
    monkeypatch.setattr(problems, "COUNTING_SECONDS", 0.01)
    endless = iter(lambda: problems.Problem("is wrong."), None)
    assert "and at least" in InputError(endless).problems[-1].message


def outcome(record, data):
    try:
        return parse(record, data)
    except InputError as error:
        return error.problems


def test_row_by_row_gives_the_same_record_and_leaves_the_data_alone(monkeypatch):
    monkeypatch.setattr(validation, "_MOST_AT_ONCE", 0)
    for example in EXAMPLES:
        data = example.to_data()
        assert parse(type(example), data).to_data() == data == example.to_data()


@settings(max_examples=60)
@given(st.sampled_from(EXAMPLES), st.sampled_from([150, 600, 12_000]), st.data())
def test_any_large_repeated_structure_anywhere_gives_a_scenario_or_a_short_error(example, times, draws):
    owner = data = example.to_data()
    while True:
        nested = [key for key in (owner if isinstance(owner, dict) else range(len(owner))) if key != "model"]
        key = draws.draw(st.sampled_from([key for key in nested if isinstance(owner[key], dict | list)] or nested))
        if not (owner[key] and isinstance(owner[key], dict | list) and draws.draw(st.booleans())):
            break
        owner = owner[key]
    own = owner[key][:1] if isinstance(owner[key], list) else []
    piece = draws.draw(st.sampled_from([*own, {}, [], None, "1-9999", [[0.5]], {"repair": "1-9999"}]))
    owner[key] = [piece] * times if draws.draw(st.booleans()) else keys(times, piece)
    found = outcome(type(example), data)
    if isinstance(found, tuple):
        assert 1 <= len(found) <= MOST_FAULTS + 1
        assert all(0 < len(str(fault)) < 2_000 for fault in found)
    else:
        assert read_scenario(found.to_json()) == found
