"""Links. A link holds its whole scenario, so the server stores nothing and any server can open it."""

import base64
import binascii
import re
import zlib

from ..base.problems import InputError
from ..base.records import BaseScenario
from .files import read_scenario

DEFAULT_BASE = "http://localhost:8501"
MOST_UNPACKED_BYTES = 2_000_000
SAFE_LENGTH = 8_000
MOST_LENGTH = 60_000

TOO_LONG = "This scenario is too large for a link. Send the scenario file instead."
MAY_BE_CUT = f"This link has over {SAFE_LENGTH:,} characters, and proxies may cut it. The scenario file is safer."
_ASK = "Ask the sender for the whole link, or for the scenario file."


def make_link(scenario: BaseScenario, base: str = DEFAULT_BASE, baseline: BaseScenario | None = None) -> str:
    """The address that opens a scenario on the server at `base`. Raises an InputError if it is too large."""
    return f"{base.rstrip('/')}/{scenario.model}?{query_text(link_query(scenario, baseline))}"


def link_query(scenario: BaseScenario, baseline: BaseScenario | None = None) -> dict[str, str]:
    query = {"s": pack(scenario)} | ({"b": pack(baseline)} if baseline else {})
    if len(query_text(query)) > MOST_LENGTH:
        raise InputError(TOO_LONG)
    return query


def query_text(query: dict[str, str]) -> str:
    return "&".join(f"{key}={token}" for key, token in query.items())


def pack(scenario: BaseScenario) -> str:
    content = scenario.to_json().encode()
    if len(content) > MOST_UNPACKED_BYTES:
        raise InputError(TOO_LONG)
    return base64.urlsafe_b64encode(zlib.compress(content, 9)).decode().rstrip("=")


def unpack(token: str) -> BaseScenario:
    """The scenario in a token, or an InputError that says what happened to the link."""
    altered = InputError(f"This link was altered on its way, so its inputs cannot be trusted. {_ASK}")
    if not re.fullmatch(r"[A-Za-z0-9_-]*", token):
        raise altered
    # One letter past a multiple of four holds no whole byte: only a cut leaves that.
    whole = token[:-1] if len(token) % 4 == 1 else token
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(
            base64.urlsafe_b64decode(whole + "=" * (-len(whole) % 4)), MOST_UNPACKED_BYTES + 1
        )
    except (zlib.error, binascii.Error):
        raise altered from None
    if len(content) > MOST_UNPACKED_BYTES:
        raise InputError(f"This link unpacks past the limit of {MOST_UNPACKED_BYTES // 1_000_000} MB.")
    if not inflater.eof:
        raise InputError(f"This link is cut short, as mail and chat programs sometimes leave them. {_ASK}")
    if inflater.unused_data or whole != token:
        raise altered
    return read_scenario(content)
