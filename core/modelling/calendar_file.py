"""Dates of a plan as an iCalendar file, which Outlook and other calendars import."""

import datetime
import re
import uuid
from collections.abc import Iterable
from dataclasses import dataclass

import icalendar

from ..base.records import BaseScenario

MIME = "text/calendar"


@dataclass(frozen=True)
class Appointment:
    """It takes whole days, since a plan has no times of day."""

    period: int
    day: datetime.date
    title: str
    details: str
    days: int = 1


def calendar_bytes(scenario: BaseScenario, appointments: Iterable[Appointment]) -> bytes:
    """The same period and day of the same scenario keep their identity, so a second import need not double them."""
    calendar, now = icalendar.Calendar(), datetime.datetime.now(datetime.UTC)
    calendar.add("prodid", "-//Wearplan//EN")
    calendar.add("version", "2.0")
    for each in appointments:
        event = icalendar.Event()
        identity = ascii(("wearplan", scenario.model, scenario.name, each.period, each.day.isoformat()))
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, identity)))
        event.add("dtstamp", now)
        event.add("dtstart", each.day)
        event.add(
            "dtend", datetime.date.fromordinal(min(each.day.toordinal() + each.days, datetime.date.max.toordinal()))
        )
        event.add("summary", _text(f"{scenario.name}: {each.title}" if scenario.name else each.title))
        event.add("description", _text(each.details))
        event.add("transp", "TRANSPARENT")
        calendar.add_component(event)
    content: bytes = calendar.to_ical()
    return content


def _text(text: str) -> str:
    """The format allows no control characters."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f]", " ", text).encode(errors="replace").decode()
