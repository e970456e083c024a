"""What each word of a status column means. A word that is not known is asked about, never guessed."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from ...base.problems import InputError
from ...base.words import listing
from .. import vocabulary as v
from ..kinds import MEANINGS
from ..vocabulary import says

EMPTY = "(empty)"
FAILURE, RUNNING, REPLACED, REMOVED, INSTALLED, SKIP = range(len(MEANINGS))
"""The places of the keys of MEANINGS."""
MOST_WORDS = 50


@dataclass(frozen=True)
class Word:
    text: str
    rows: int
    meaning: str | None


def status_words(kind: str, header: str, cells: Iterable[str | None], told: Mapping[str, str]) -> tuple[Word, ...]:
    """The column's words, commonest first."""
    rows = Counter(cell or EMPTY for cell in cells)
    if len(rows) > MOST_WORDS:
        raise InputError(
            f"Column “{header}” has over {MOST_WORDS} different values, so it cannot be the status column."
        )
    said = {text.casefold(): meaning for text, meaning in told.items()}
    if strays := said.keys() - {text.casefold() for text in rows}:
        raise InputError(f"Column “{header}” has no “{min(strays)}”. It holds {listing(f'“{text}”' for text in rows)}.")
    found = {text: said.get(text.casefold()) or meaning_of(kind, header, text, rows) for text in rows}
    # Where only one kind of row is marked, the unmarked ones are the other kind.
    marked = {meaning for text, meaning in found.items() if text != EMPTY}
    if EMPTY in found and found[EMPTY] is None:
        if marked == {"failure"} or (kind == "hazard" and "running" not in marked):
            found[EMPTY] = "running"
        elif marked == {"running"} and says(v.YES_IS_SURVIVAL, header):
            found[EMPTY] = "failure"
    return tuple(Word(text, number, found[text]) for text, number in rows.most_common())


def meaning_of(kind: str, header: str, text: str, others: Collection[str] = ()) -> str | None:
    text = "" if text == EMPTY else text
    if text.startswith(("-", "−")) and v.phrase(text):
        return None
    if kind == "states":
        if says(f"{v.NO}|{v.LEFT_ALONE}|{v.NEGATION}", text):
            return "running"
        return "replaced" if says(f"{v.YES}|{v.MADE_NEW}", text) else None
    legend = {
        code: _by_its_words(words) for code, words in re.findall(r"\b(\w+) ?= ?([^\W\d]+(?: [^\W\d]{2,})*)", header)
    }
    if text in legend:
        return legend[text]
    if says(f"{v.YES}|{v.NO}", text):
        return _of_flag(header, text, legend)
    if v.phrase(text) == "c":
        # Censored beside F for failed, and corrective beside P for preventive.
        return {"f": "running", "p": "failure"}.get("".join(sorted({"f", "p"} & set(map(v.phrase, others)))))
    return _by_its_words(text)


def _of_flag(header: str, text: str, legend: Mapping[str, str | None]) -> str | None:
    """Yes and no take their meaning from the header: "failed", "censored", or "status (0 = failed)"."""
    if legend:
        opposites = {"failure": "running", "running": "failure"}
        other = [meaning for code, meaning in legend.items() if says(v.NO if says(v.YES, text) else v.YES, code)]
        return opposites.get(other[0] or "") if other else None
    survival = says(v.YES_IS_SURVIVAL, header)
    failure = says(v.YES_IS_FAILURE, header) or (says("status|event|delta", header) and not survival)
    if survival == failure:
        return None
    return "failure" if says(v.YES, text) == (failure != says(r"not|non|without|^no", header)) else "running"


def _by_its_words(text: str) -> str | None:
    if says(v.CANCELLED, text):
        return "skip"
    failure, planned = says(v.FAILURE, text), says(v.PREVENTIVE, text)
    if says(v.UNPLANNED, text):
        return "failure"
    if says(v.NEGATION, text):
        return "running" if failure else None
    if failure or says(v.REPAIR, text):
        return None if planned else "failure"
    patterns = {"removed": v.REMOVED, "replaced": v.REPLACED, "installed": v.INSTALLED, "running": v.RUNNING}
    if v.phrase(text) == "r" or says(r"pm ?\d+", text):
        # R is repair or running, and each site numbers its PM01, PM02 and PM03 in its own way.
        return None
    return next((meaning for meaning, pattern in patterns.items() if says(pattern, text)), None)
