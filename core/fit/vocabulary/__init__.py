"""The words that logs use. They are data: `headings.toml` for headers, and `cells.toml` for what stands under them.

Each entry there is a regular expression that must match whole words of `phrase(text)`. "a & b" needs both, in any
order, and "{name}" stands for any entry of that list in `[terms]`.
"""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

BEST, SURE, LIKELY, POSSIBLE, UNLIKELY, REMOTE = 4.0, 3.0, 2.0, 1.0, 0.6, 0.1
_WEIGHTS = {"best": BEST, "sure": SURE, "likely": LIKELY, "possible": POSSIBLE, "unlikely": UNLIKELY, "remote": REMOTE}
_RUN_TOGETHER = re.compile(
    r"(?<=[a-z]{2})(?=(?:date|datum|num|nummer|finish|cost|type?|name|code|hrs)\b)|(?<=[a-z]{4})(?=id\b)|(?<=\bact)(?=start)"
)

KNOWN_HEADERS = (
    *("time", "age", "date", "hours", "days", "failure", "failed", "censored", "status", "event", "count", "unit"),
    *("component", "asset", "equipment", "work order", "type", "reading", "state", "installed", "repair time"),
)
"""To find the header row under a title."""


@lru_cache(maxsize=10_000)
def phrase(text: str) -> str:
    """Lower-case words with single spaces and no accents: "FailureDate" and "failure_date" are both "failure date"."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID)|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", _bare(text[:200]))
    words = " ".join(re.findall(r"[^\W_]+", text.casefold()))
    # Databases run their words together: REPORTDATE, ASSETNUM.
    return _RUN_TOGETHER.sub(" ", words)


def _bare(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace("ي", "ی").replace("ك", "ک").replace("ı", "i"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def name_key(name: str) -> str:
    """The same for every way of typing one name. Signs are kept, since grades A+ and A- differ."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".") or name


def headed(term: str, header: str) -> bool:
    return _pattern("headings", "terms", term).search(phrase(header)) is not None


def says(term: str, cell: str) -> bool:
    return _pattern("cells", "terms", term).search(phrase(cell)) is not None


def nomination(role: str, header: str) -> float | None:
    """How strongly a header speaks for a role, by the first list that it matches: 0 for none, and None for `never`."""
    for tier in _file("headings")[role]:
        if _pattern("headings", role, tier).search(phrase(header)):
            return _WEIGHTS.get(tier)
    return 0.0


def unit_named(word: str) -> str | None:
    """The unit, of time or of use, that a word of a header names."""
    return next((unit for unit in _file("headings")["units"] if _pattern("headings", "units", unit).match(word)), None)


def grade_of(cell: str) -> int | None:
    """From 0 for new. The first list that matches counts, so that “slightly worn” is ranked by its “slightly”."""
    ranks = _file("cells")["grades"]
    return next((int(rank) for rank in ranks if _pattern("cells", "grades", rank).search(phrase(cell))), None)


@cache
def _file(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text("utf-8"))


@cache
def _pattern(file: str, table: str, key: str) -> re.Pattern[str]:
    def spelled(entry: str) -> str:
        return re.sub(r"\{([a-z_]+)\}", lambda name: f"(?:{spelled('|'.join(_file(file)['terms'][name[1]]))})", entry)

    def whole(entry: str) -> str:
        parts = [rf"(?<!\w)(?:{spelled(part)})(?!\w)" for part in entry.split(" & ")]
        return parts[0] if len(parts) == 1 else "^" + "".join(f"(?=.*{part})" for part in parts)

    return re.compile(_bare("|".join(map(whole, _file(file)[table][key]))))
