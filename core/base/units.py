"""Time units. A scenario's unit is only a label, but the usual ones have a known length."""

HOURS_A_YEAR = 8760.0
HOURS = {
    "second": 1 / 3600,
    "minute": 1 / 60,
    "hour": 1.0,
    "day": 24.0,
    "week": 168.0,
    "month": HOURS_A_YEAR / 12,
    "quarter": HOURS_A_YEAR / 4,
    "year": HOURS_A_YEAR,
}
_SHORT = {"sec": "second", "min": "minute", "h": "hour", "hr": "hour", "d": "day", "wk": "week", "yr": "year"}


def known_unit(time_unit: str) -> str | None:
    """The key in HOURS that a label means, if any: "Hrs" is "hour"."""
    word = time_unit.strip().lower().removesuffix("s")
    return word if word in HOURS else _SHORT.get(word)


def hours_in(time_unit: str) -> float | None:
    unit = known_unit(time_unit)
    return HOURS[unit] if unit else None


def period_noun(length: float, time_unit: str) -> str:
    """“month” for a period of about 30 days, and “period” for one that has no usual name."""
    hours = length * (hours_in(time_unit) or 0)
    return next((unit for unit, usual in HOURS.items() if abs(hours / usual - 1) < 0.02), "period")


def plural(time_unit: str) -> str:
    """“months” for “month”. A label that we do not know is left as the user wrote it."""
    return f"{time_unit}s" if time_unit in HOURS or time_unit in ("period", "cycle", "shift") else time_unit
