import base64
import json
import random
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.base.problems import InputError
from core.sharing.link import make_link, pack, unpack
from tests.core.sharing.oversized import token_of
from tests.support import case

SCENARIO = case("schedule-compressor")
TOKEN = pack(SCENARIO)


def test_a_link_is_the_whole_scenario_as_compact_json():
    address, token = make_link(SCENARIO, "https://plant.example/wearplan/").split("?s=")
    text = zlib.decompress(base64.urlsafe_b64decode(token + "==")).decode()
    assert address == "https://plant.example/wearplan/schedule"
    assert "=" not in token
    assert '"effort":"standard"' in text
    assert unpack(token) == SCENARIO


def test_a_link_cut_anywhere_is_called_cut():
    for length in range(len(TOKEN)):
        with pytest.raises(InputError, match="cut short"):
            unpack(TOKEN[:length])


def test_a_link_with_any_letter_changed_is_refused_or_still_the_same():
    for place in range(len(TOKEN)):
        try:
            assert unpack(TOKEN[:place] + ("A" if TOKEN[place] != "A" else "B") + TOKEN[place + 1 :]) == SCENARIO
        except InputError as error:
            message = str(error)
            assert "altered" in message or "cut short" in message


@pytest.mark.parametrize("token", [TOKEN + "AAAA", TOKEN + ".", TOKEN.lower(), f"{TOKEN[:50]} {TOKEN[50:]}"])
def test_additions_are_called_alterations(token):
    with pytest.raises(InputError, match="altered"):
        unpack(token)


def test_a_link_that_unpacks_past_the_limit_names_it():
    with pytest.raises(InputError, match="past the limit of 2 MB"):
        unpack(token_of(b" " * 30_000_000))


def test_a_link_from_a_newer_version_says_so():
    with pytest.raises(InputError, match="newer version"):
        unpack(token_of(json.dumps({"version": 2, "model": "lubrication"}).encode()))


def test_a_scenario_too_large_for_a_link_is_sent_to_the_file():
    noise = random.Random(0)
    components = [SCENARIO.components[0].model_copy(update={"name": noise.randbytes(100).hex()}) for _ in range(500)]
    with pytest.raises(InputError, match="scenario file instead"):
        make_link(SCENARIO.model_copy(update={"components": tuple(components), "plan": None}))


@settings(max_examples=300)
@given(st.text() | st.binary().map(token_of) | st.from_regex(r"eN[A-Za-z0-9_-]*", fullmatch=True))
def test_arbitrary_tokens_give_a_clear_error(token):
    with pytest.raises(InputError) as caught:
        unpack(token)
    assert str(caught.value).endswith(".")
