"""An apostrophe keeps exported text from running as a formula, and from being tidied or skipped when read again."""

import re
import unicodedata

TOTAL = re.compile(r"(?:(?:grand |sub ?)?totals?|sum|summe|gesamt|جمع(?: کل)?)\s*:?", re.IGNORECASE)
FOOTER = re.compile(
    r"\(?\d+ (?:rows?|records?|row\(s\))(?: \w+)?\.?\)?|page \d+(?: of \d+| ?/ ?\d+)?|\W*end of report\W*"
    r"|(?:printed|exported|generated|report run) (?:on|by|at|\d).*|(?:completion time|applied filters):.*",
    re.IGNORECASE | re.DOTALL,
)


def guard(text: str) -> str:
    return f"'{text}" if _needs_guard(text) else text


def unguard(text: str) -> str:
    """Undo `guard`, or the ="007" with which other programs keep leading zeros. Other text is tidied."""
    if text[0] == "'" and _needs_guard(text):
        return text[1:]
    return text[2:-1] if text[0] == "=" and re.fullmatch(r'="[^"]+"', text) else _tidied(text)


def _needs_guard(text: str) -> bool:
    bare = text.lstrip("'")
    skipped = TOTAL.fullmatch(bare) or FOOTER.fullmatch(bare)
    return bare.startswith(tuple("=+-@\t\r")) or skipped is not None or _tidied(bare) != bare


def _tidied(text: str) -> str:
    """Names that look the same must be the same, whichever program wrote their accents and spaces."""
    return (text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")).rstrip("\0")
