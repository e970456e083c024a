import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.base.problems import InputError
from core.registry import MODEL_NAMES, model_named
from core.sharing.files import read_scenario
from tests.support import CASES, case

TEXT = (CASES / "schedule-compressor.json").read_text()
ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | st.just(10**400),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner, max_size=3),
    max_leaves=5,
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_opens_as_editors_save_it(encoding):
    assert read_scenario(TEXT.replace("\n", "\r\n").encode(encoding)) == case("schedule-compressor")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT[:200], "breaks at line"),
        (TEXT.replace("Wear ring", "Bague d'étanchéité").encode("cp1252"), "save it again as UTF-8"),
        ("[]", "must be a JSON object"),
        ("[" * 100_000, "nested too deep"),
        (" " * 20_000_001, "limit is 20 MB"),
        (TEXT.replace('"schedule"', '"lubrication"'), "must be one of .*schedule"),
        (TEXT.replace('"version": 1', '"version": 7'), "newer version"),
        (TEXT.replace('"budget"', '"budget": 1, "budget"'), "'budget' is given twice"),
        (TEXT.replace('"budget"', '"budgte"'), "Did you mean “budget”"),
        (TEXT.replace("8500000", "NaN"), r"\(budget\): must be a finite number"),
        (TEXT.replace("8500000", "true"), r"\(budget\): must be a number"),
        (TEXT.replace("8500000", "1e200"), r"\(budget\): is too large"),
        (TEXT.replace("2.43", '"high"'), r"row 3 “Suction cover”.*components\[2\].shape.*a number, not “high”"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_bad_file_is_refused_with_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        read_scenario(content)


def test_all_faulty_cells_are_named_at_once():
    with pytest.raises(InputError) as caught:
        read_scenario(TEXT.replace("2.43", "-1").replace("14868", "null"))
    assert [fault.where for fault in caught.value.problems] == [
        ("components", 0, "failure_cost"),
        ("components", 2, "shape"),
    ]


@settings(max_examples=200)
@given(st.binary())
def test_arbitrary_bytes_are_refused(content):
    with pytest.raises(InputError):
        read_scenario(content)


@settings(max_examples=600)
@given(st.sampled_from(MODEL_NAMES), st.data())
def test_any_value_anywhere_gives_a_scenario_or_a_clear_error(name, draws):
    data = draws.draw(st.sampled_from(list(model_named(name).examples.values()))).to_data()
    owner = data
    while True:
        key = draws.draw(st.sampled_from(list(owner) if isinstance(owner, dict) else range(len(owner))))
        if not (owner[key] and isinstance(owner[key], dict | list) and draws.draw(st.integers(0, 4))):
            break
        owner = owner[key]
    owner[key] = draws.draw(ANY_JSON)
    try:
        scenario = read_scenario(json.dumps(data))
    except InputError as error:
        messages = [fault.message for fault in error.problems]
        assert messages
        assert all(messages)
    else:
        assert read_scenario(scenario.to_json()) == scenario
