"""Readings and states, put in order from best to worst."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, permutations

import numpy as np

from ..base.problems import InputError
from ..base.results import Floats, Ints
from ..base.words import listing, number
from . import vocabulary as v
from .kinds import MOST_STATES, Choice, UnsaidError

_FAILED = 7
_MOST_WHOLE_GRADES = 10
"""Whole-number readings with a wider range are measurements."""


@dataclass(frozen=True)
class Grades:
    """Readings are `base`, `base` + 1, ... in the order of `names`. Measured readings have no names."""

    names: tuple[str, ...] = ()
    base: float = 0.0
    """The reading at which the scale holds."""
    bands: tuple[float, ...] = ()
    """Cuts that would turn measured readings into grades, from low to high."""


def band_names(cuts: Sequence[float]) -> tuple[str, ...]:
    """From low to high. A reading at a cut belongs to the band above it."""
    shown = [f"{cut:.10g}" for cut in cuts]
    return (f"below {shown[0]}", *(f"{low} to {high}" for low, high in pairwise(shown)), f"{shown[-1]} or more")


def in_bands(values: Floats, cuts: Sequence[float]) -> tuple[Floats, Grades]:
    """Cuts that fall say that a low reading is the bad one."""
    rising = sorted(set(cuts))
    if list(cuts) not in (rising, rising[::-1]) or len(cuts) >= MOST_STATES:
        raise InputError(f"Give up to {MOST_STATES - 1} different band limits, in order from best to worst.")
    band, names = np.searchsorted(rising, values, side="right"), band_names(rising)
    if list(cuts) != rising:
        band, names = len(cuts) - band, names[::-1]
    return np.where(np.isnan(values), np.nan, band), Grades(names)


def of_numbers(values: Floats, kind: str) -> tuple[Grades, list[str]]:
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    whole = not np.nansum(values % 1)
    if whole and high - low < (MOST_STATES if kind == "states" else _MOST_WHOLE_GRADES) and abs(low) <= 1:
        low = min(low, 0.0) if kind == "hazard" and low != 1 else low
        return Grades(tuple(f"{grade:g}" for grade in np.arange(low, high + 1)), low), []
    bands = _suggested_bands(values)
    if kind == "states":
        if whole and high - low < MOST_STATES:
            return Grades(tuple(f"{grade:.10g}" for grade in np.arange(low, high + 1)), low), []
        raise UnsaidError(
            "The findings are measurements, not states. Give the limits of bands that turn them into states, "
            "the last being the limit of failure.",
            [Choice("Three bands of like size", {"bands": bands})] if bands else [],
        )
    # The scale at reading 0 would mean nothing, and could overflow, where 0 is far from every reading.
    base = 0.0 if min(abs(low), abs(high)) <= 2 * (high - low) else low
    notes = [
        f"The typical life holds at a reading of {number(base, 8)}, and the sensitivity is for each 1 of the reading."
    ]
    if bands:
        cuts = listing(f"{cut:.10g}" for cut in bands)
        notes.append(f"Condition needs grades, not measurements. Bands cut at {cuts} would give three of like size.")
    return Grades((), base, bands), notes


def _suggested_bands(values: Floats) -> tuple[float, ...]:
    low, high = np.nanquantile(values, [1 / 3, 2 / 3])
    extent = (high - low) or float(np.nanmax(values) - np.nanmin(values))
    if not extent:
        return ()
    decimals = -int(np.floor(np.log10(extent / 2)))
    return tuple(sorted({round(float(cut), decimals) for cut in (low, high)}))


def of_words(texts: Sequence[str | None], order: Ints, units: Ints, told: Sequence[str]) -> tuple[Floats, Grades]:
    """`order` sorts the rows by unit and time, for words whose order has to be seen from how units move."""
    key_of = {text: v.name_key(text) for text, _ in Counter(filter(None, texts)).most_common()}
    spelling = {key: text for text, key in reversed(key_of.items())}
    if max(len(spelling), len(told)) > MOST_STATES:
        raise InputError(f"There are {max(len(spelling), len(told)):,} different states: the limit is {MOST_STATES}.")
    keys = [text and key_of[text] for text in texts]
    names = tuple(told) or tuple(spelling[key] for key in _ranked([keys[row] for row in order], units[order]))
    places = {v.name_key(name): place for place, name in enumerate(names)}
    if len(places) < len(names):
        raise InputError("Name each state only once.")
    if missing := [f"“{text}”" for key, text in spelling.items() if key not in places]:
        raise InputError(f"The log also holds {listing(missing)}. Add it to the states, in its place.")
    return np.array([places[key] if key else np.nan for key in keys]), Grades(names)


def _ranked(keys: Sequence[str | None], units: Ints) -> list[str]:
    known = {key: v.grade_of(key) for key in dict.fromkeys(filter(None, keys))}
    if None not in known.values() and len(set(known.values())) == len(known):
        return sorted(known, key=lambda key: known[key] or 0)
    same = (units[1:] == units[:-1]).tolist()
    moves = Counter(pair for pair, inside in zip(pairwise(keys), same, strict=True) if inside)
    firsts = Counter(key for key, inside in zip(keys, [False, *same], strict=True) if key and not inside)
    best = min(known, key=lambda key: (known[key] != 0, -firsts[key]))
    earlier: dict[str, set[str]] = {key: set() for key in known}
    # The commonest moves are trusted first. One that goes against them, or back to the best state, is maintenance.
    margins = {(one, other): moves[one, other] - moves[other, one] for one, other in permutations(known, 2)}
    for (one, other), margin in sorted(margins.items(), key=lambda item: (-item[1], item[0])):
        if margin > 0 and best not in (one, other) and other not in earlier[one]:
            for key in [other, *(key for key in known if other in earlier[key])]:
                earlier[key] |= {one, *earlier[one]}
    return sorted(known, key=lambda key: (key != best, is_failed(key), len(earlier[key]), key))


def is_failed(name: str) -> bool:
    return v.grade_of(name) == _FAILED
