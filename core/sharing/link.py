"""Links. A long link holds its whole scenario or register, so any server can open it, for ever."""

import base64
import binascii
import re
import zlib

from ..base.problems import InputError
from ..base.records import BaseScenario
from .files import Shared, read_scenario

Query = dict[str, str]
"""The token of the record under "s", and of any baseline under "b"."""

DEFAULT_BASE = "http://localhost:8501"
MOST_UNPACKED_BYTES = 2_000_000
SAFE_LENGTH = 8_000
MOST_LENGTH = 60_000

TOO_LONG = "This scenario is too large for a link. Send the scenario file instead."
MAY_BE_CUT = f"This link has over {SAFE_LENGTH:,} characters, and proxies may cut it. The scenario file is safer."
ASK_SENDER = "Ask the sender for the whole link, or for the scenario file."


def make_link(scenario: Shared, base: str = DEFAULT_BASE, baseline: Shared | None = None) -> str:
    """The address that opens a scenario on the server at `base`. Raises an InputError if it is too large."""
    query = query_text(link_query(scenario, baseline))
    if not fits_address(query):
        raise InputError(TOO_LONG)
    return f"{base.rstrip('/')}/{scenario.model}?{query}"


def link_query(scenario: Shared, baseline: Shared | None = None) -> Query:
    """It may be too long for an address, and then fits only a short link."""
    return {"s": pack(scenario)} | ({"b": pack(baseline)} if baseline else {})


def fits_address(query: str) -> bool:
    return 0 < len(query) <= MOST_LENGTH


def query_text(query: Query) -> str:
    return "&".join(f"{key}={token}" for key, token in query.items())


def pack(scenario: Shared) -> str:
    content = scenario.to_json().encode()
    if len(content) > MOST_UNPACKED_BYTES:
        raise InputError(TOO_LONG)
    return base64.urlsafe_b64encode(zlib.compress(content, 9)).decode().rstrip("=")


def unpack(token: str) -> BaseScenario:
    """The scenario in a token, or an InputError that says what happened to the link."""
    return read_scenario(inflate(token))


def inflate(token: str) -> bytes:
    """The JSON in a token, as its file would hold it."""
    altered = InputError(f"This link was altered on its way, so its inputs cannot be trusted. {ASK_SENDER}")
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
        raise InputError(f"This link is cut short, as mail and chat programs sometimes leave them. {ASK_SENDER}")
    if inflater.unused_data or whole != token:
        raise altered
    return content
