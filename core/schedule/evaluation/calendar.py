"""Calendar dates of the stops."""

import datetime
from collections.abc import Iterator

from ...base.dates import Timeline
from ..scenario import Scenario


def stop_dates(scenario: Scenario) -> list[datetime.date] | None:
    return Timeline.of_ends(scenario).days


def date_notes(scenario: Scenario) -> Iterator[str]:
    return Timeline.of_ends(scenario).notes()
