"""Numbers, units and lists as a manager reads them. Everything here is plain text, never markup."""

import math
from collections.abc import Iterable

from .fields import FRACTION, MONEY, TIME
from .units import HOURS, hours_in, plural


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant figures, and every digit before the point: 712,524; 8.01; 0.0022."""
    if not math.isfinite(value):
        return "unlimited" if value > 0 else "undefined"
    if value == 0:
        return "0"
    if not 1e-6 <= abs(value) < 1e18:
        return f"{value:.{digits}g}"
    text = f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def round_up(value: float, digits: int = 6) -> float:
    """A short figure that still works as an upper limit when a user types it back."""
    if value == 0 or not math.isfinite(value):
        return value
    nearest = float(f"{value:.{digits}g}")
    step = 10.0 ** (math.floor(math.log10(abs(value))) - digits + 1)
    return nearest if nearest >= value else float(f"{nearest + step:.{digits}g}")


def round_down(value: float, digits: int = 6) -> float:
    """A short figure that still works as a lower limit when a user types it back."""
    return -round_up(-value, digits)


def money(value: float, currency: str = "", digits: int = 0) -> str:
    amount = number(value, digits or (3 if abs(value) < 100 else 4))
    if currency in ("$", "€", "£", "¥", "₹"):
        if not digits and 0.1 <= abs(value) < 1000:
            amount = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.2f}".removesuffix(".00")
        return f"-{currency}{amount[1:]}" if value < 0 else f"{currency}{amount}"
    return f"{amount} {currency}".rstrip()


def percent(fraction: float) -> str:
    """With enough decimals to tell it from 0 and from 100: 31 %, 98.6 %, 99.971 %."""
    if not math.isfinite(fraction):
        return "undefined"
    near = min(abs(fraction), abs(1 - fraction))
    if 0 < near < 1e-8:
        return "almost 0 %" if fraction < 0.5 else "almost 100 %"
    decimals = 1 if near == 0 else max(1, 1 - math.floor(math.log10(100 * near)))
    return f"{100 * fraction:,.{decimals}f}".rstrip("0").rstrip(".") + " %"


def count(amount: float, noun: str, nouns: str = "") -> str:
    """“1 spare”, “3 spares”."""
    text = number(amount)
    return f"{text} {noun if text == '1' else nouns or noun + 's'}"


def duration(value: float, time_unit: str) -> str:
    return count(value, time_unit, plural(time_unit))


def spoken_time(value: float, time_unit: str, digits: int = 2) -> str:
    """A time in the unit that people would say it in: “14 h”, “6 weeks”, “2.5 years”."""
    units = spoken_units(value, time_unit)
    amounts = {unit: value * (hours_in(time_unit) or 0) / HOURS[unit] for unit in units}
    for unit, amount in amounts.items():
        if abs(amount - round(amount)) <= 0.002 * amount:
            return with_time_unit(f"{round(amount):,}", unit)
    if not units:
        return duration(value, time_unit)
    return with_time_unit(number(amounts[units[-1]], digits), units[-1])


def spoken_units(value: float, time_unit: str) -> list[str]:
    """The units that suit a time. The last suits any time of this size; those before it only a whole number."""
    length = hours_in(time_unit)
    if length is None or not 0 < value < 1e12:
        return []
    hours = value * length
    if hours < 0.999:
        return ["second" if hours < 0.0166 else "minute"]
    # Those who count in hours count running hours, which add up to no calendar time.
    if length <= 1:
        return ["hour"]
    if hours < 48:
        return ["day", "hour"]
    days = hours / 24
    if days < 100:
        return ["month", "week", "day"]
    return ["year", *(["month", "week"] if days < 190 else []), "month"] if days < 729 else ["year"]


def with_time_unit(amount: str, unit: str) -> str:
    short = {"second": "s", "minute": "min", "hour": "h"}
    return f"{amount} {short.get(unit) or (unit if amount == '1' else plural(unit))}"


def time_lost(value: float, time_unit: str) -> str:
    """In hours where the unit's length is known, since nobody pictures 0.02 months."""
    hours = hours_in(time_unit)
    return duration(value, time_unit) if hours is None else count(value * hours, "hour")


def listing(items: Iterable[object], most: int = 12) -> str:
    """“1, 3 and 5”."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(names: Iterable[str], most: int = 8) -> str:
    return listing((f"“{name}”" for name in names), most)


def unit_label(unit: str, time_unit: str, currency: str) -> str:
    """A declared unit in a scenario's own labels: "{money} per {time}" is "€ per day"."""
    return (
        unit.replace(f"per {TIME}", "per {one}").format(one=time_unit, time=plural(time_unit), money=currency).strip()
    )


def heading(label: str, unit: str, time_unit: str, currency: str) -> str:
    """A label with its unit, for a widget, an axis or a CSV column."""
    shown = unit_label(unit, time_unit, currency)
    return f"{label} ({shown})" if shown else label


def quantity(value: float, unit: str, time_unit: str, currency: str, digits: int = 4) -> str:
    """A value in its declared unit."""
    if unit == MONEY:
        return money(value, currency)
    if unit == FRACTION:
        return percent(value)
    if unit == TIME:
        return spoken_time(value, time_unit, 3)
    return f"{number(value, digits)} {unit_label(unit, time_unit, currency)}".rstrip()
