"""An apostrophe keeps exported text from running as a formula, or from being taken for a row of totals."""

import re

TOTAL = re.compile(r"(?:(?:grand |sub ?)?totals?|sum|summe|gesamt|جمع(?: کل)?)\s*:?", re.IGNORECASE)
_NEEDS_GUARD = re.compile(rf"'*(?:[=+\-@\t\r]|{TOTAL.pattern}$)", re.IGNORECASE)


def guard(text: str) -> str:
    return f"'{text}" if _NEEDS_GUARD.match(text) else text


def unguard(text: str) -> str:
    """Undo `guard`, and the ="007" with which other programs keep leading zeros."""
    if text[0] == "'" and _NEEDS_GUARD.match(text, 1):
        return text[1:]
    return text[2:-1] if text[0] == "=" and re.fullmatch(r'="[^"]+"', text) else text
