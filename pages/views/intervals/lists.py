"""The list to act on."""

import pandas as pd

from core.base.words import money
from core.intervals import Advice, Scenario, span_words

_RANGE = "Nearly as good (within 2 %)"
_SHORT_REASONS = {
    "free_work": "the work is free",
    "max_age": "its age limit",
    "free_failures": "failures are free",
    "no_wear": "no wear-out",
    "cheap_failures": "failing is no dearer",
    "limits": "within your limits",
    "longest_life": "no overhaul pays",
    "slow_wear": "slow wear",
}
"""For a change that the plain balance of work and failures does not explain."""


def advice_tables(scenario: Scenario, advice: list[Advice]) -> dict[str, pd.DataFrame]:
    """By title: the changes, the rows that have no interval today, and those that stay."""
    changes = [
        {
            "Component": row.name,
            "Today": row.today_words,
            "Advice": f"{row.words} ({_SHORT_REASONS[row.reason]})" if row.reason in _SHORT_REASONS else row.words,
            f"Saves {span_words(scenario)}": money(float(f"{row.saving:.3g}"), scenario.currency),
            "Sure to pay": sureness_words(row.sureness),
            _RANGE: row.range_words,
        }
        for row in advice
        if row.changed
    ]

    def others(listed: bool) -> list[dict[str, str]]:
        return [
            {
                "Component": row.name,
                "Interval": row.words,
                _RANGE: "" if listed else row.range_words,
                "Why": row.why,
            }
            for row in advice
            if not row.changed and listed == (row.cost_today is not None)
        ]

    tables = {"What to change": changes, "What to do": others(False), "What stays as it is": others(True)}
    frames = {title: pd.DataFrame(rows) for title, rows in tables.items() if rows}
    return {title: frame.loc[:, (frame != "").any()] for title, frame in frames.items()}


def sureness_words(chance: float | None) -> str:
    if chance is None:
        return ""
    return "over 99 %" if chance > 0.99 else "under 1 %" if chance < 0.01 else f"{100 * chance:.0f} %"
