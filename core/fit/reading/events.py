"""What each word of a status column means. A word that is not known is asked about, never guessed."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ...base.problems import InputError
from ...base.words import listing
from ..kinds import MEANINGS, Settings
from ..vocabulary import headed, name_key, phrase, says

EMPTY = "(empty)"
FAILURE, RUNNING, REPLACED, REMOVED, INSTALLED, SKIP, FOUND = range(len(MEANINGS))
"""The places of the keys of MEANINGS."""
MOST_WORDS = 50
_KNOWN = ("removed", "replaced", "installed", "running")


@dataclass(frozen=True)
class Word:
    text: str
    rows: int
    meaning: str | None


def status_words(kind: str, header: str, rows: Mapping[str, int], settings: Settings) -> tuple[Word, ...]:
    """A column's words with their meanings, from how many rows each has."""
    if len(rows) > MOST_WORDS:
        raise InputError(
            f"Column “{header}” has over {MOST_WORDS} different values, so it cannot be the status column."
        )
    said = {name_key(text): meaning for text, meaning in settings.meanings.items()}
    if not settings.recalled and (strays := said.keys() - set(map(name_key, rows))):
        raise InputError(f"Column “{header}” has no “{min(strays)}”. It holds {listing(f'“{text}”' for text in rows)}.")
    found = {text: said.get(name_key(text)) or meaning_of(kind, header, text, rows) for text in rows}
    # Where only one kind of row is marked, the unmarked ones are the other kind.
    marked = {meaning for text, meaning in found.items() if text != EMPTY}
    if EMPTY in found and found[EMPTY] is None:
        ticked = headed("yes_is_failure", header) or all(says("yes", text) for text in rows if text != EMPTY)
        if (marked == {"failure"} and (ticked or kind != "repairs")) or (kind == "hazard" and "running" not in marked):
            found[EMPTY] = "running"
        elif marked == {"running"} and headed("yes_is_survival", header):
            found[EMPTY] = "failure"
    return tuple(Word(text, number, found[text]) for text, number in rows.items())


def is_flag(text: str) -> bool:
    return (says("yes", text) or says("no", text)) and not text.startswith(("-", "−"))


def meaning_of(kind: str, header: str, text: str, others: Collection[str] = ()) -> str | None:
    text = "" if text == EMPTY else text
    if kind == "states":
        if any(says(term, text) for term in ("no", "left_alone", "negation")):
            return "running"
        return "replaced" if is_flag(text) or says("made_new", text) else None
    legend = {
        code: _by_its_words(words)
        for code, words in re.findall(r"(?<![\w-])(-?\w+) ?= ?([^\W\d]+(?: [^\W\d]{2,})*)", header)
    }
    if text in legend:
        return legend[text]
    if is_flag(text):
        # Beside codes such as 2 or −1, a 1 is one more code.
        codes = any(re.fullmatch(r"[-−]?\d+", other) and not is_flag(other) for other in others)
        return None if codes and not legend else _of_flag(header, text, legend)
    if phrase(text) == "c":
        # Censored beside F for failed, and corrective beside P for preventive.
        return {"f": "running", "p": "failure"}.get("".join(sorted({"f", "p"} & set(map(phrase, others)))))
    if says("interval", text) or says("left", text):
        return ("found" if says("left", text) else "failure") if kind == "life" else None
    return _by_its_words(text)


def _of_flag(header: str, text: str, legend: Mapping[str, str | None]) -> str | None:
    """Yes and no take their meaning from the header: "failed", "censored", or "status (0 = failed)"."""
    yes = says("yes", text)
    if legend:
        opposites = {"failure": "running", "running": "failure"}
        other = [meaning for code, meaning in legend.items() if says("no" if yes else "yes", code)]
        return opposites.get(other[0] or "") if other else None
    survival = headed("yes_is_survival", header)
    failure = headed("yes_is_failure", header) or (headed("yes_is_event", header) and not survival)
    if survival == failure:
        return None
    return "failure" if yes == (failure != headed("negated", header)) else "running"


def _by_its_words(text: str) -> str | None:
    if says("cancelled", text):
        return "skip"
    if says("unplanned", text):
        return "failure"
    failure = says("failure", text)
    if says("negation", text):
        return "running" if failure else None
    if failure or says("repair", text):
        return None if says("preventive", text) else "failure"
    return None if says("undecided", text) else next((meaning for meaning in _KNOWN if says(meaning, text)), None)
