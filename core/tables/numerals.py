"""One number as spreadsheets around the world spell it."""

import math
import re
from typing import NamedTuple

from .options import Decimal

PLAIN_SIGNS = str.maketrans(
    {chr(zero + digit): str(digit) for zero in (0x660, 0x6F0, 0x966, 0xFF10) for digit in range(10)}
    | dict.fromkeys("−–‒－", "-")
    | dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u061c\u200b\u200e\u200f\u202a\u202b\u202c\u2066\u2067\u2068\u2069\ufeff")
    | {"٪": "%", "％": "%", "’": "'", "،": ",", "，": ",", "．": "."}
)
"""Other scripts' digits and signs as ASCII, without the invisible marks that come with them."""

_CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[€£¥￥₹₽₺₩₪₫﷼]|USD|EUR|GBP|CHF|JPY|CNY|INR|IRR|AED|SAR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|TRY|RUB"
    r"|BRL|MXN|ZAR|kr\.?|zł|Kč|Rs\.?|Fr\.|ریال|ريال|تومان)"
)
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY} *|% ?)?(?P<inner>[-+]?)(?P<digits>[0-9.,٫][0-9.,٫٬' ]*?)"
    rf"(?:[eE](?P<power>[-+]?[0-9]{{1,3}}))? *(?P<after>{_CURRENCY}|%)?(?P<last>-?)"
)


def _spelling(decimal: str, group: str) -> re.Pattern[str]:
    # The second form groups by lakh and crore.
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?P<g>[{group}٬' ])[0-9]{{3}}(?:(?P=g)[0-9]{{3}})*"
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if group == "," else ""
    return re.compile(rf"(?P<whole>{whole}{lakhs})(?:[{decimal}٫](?P<part>[0-9]*))?")


_POINT, _COMMA = _spelling(".", ","), _spelling(",", ".")
EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")


class Numeral(NamedTuple):
    """The value with a decimal point and with a decimal comma. None where it cannot be read that way."""

    point: float | None
    comma: float | None
    percent: bool = False
    custom: Decimal | None = None
    """How those who write the currency this way write their decimals."""


def parse_numeral(text: str, percent_power: int = -2) -> Numeral | None:
    """None if it is no number. A percent sign multiplies it by ten to `percent_power`."""
    text = (text if text.isascii() else text.translate(PLAIN_SIGNS)).strip().removeprefix("'")
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    found = _DRESSED.fullmatch(text) if len(text) < 100 else None
    if not found or len(sign := found["sign"] + found["inner"] + found["last"]) > 1:
        return None
    before, after = found["before"] or "", found["after"] or ""
    percent = "%" in before + after
    power = int(found["power"] or 0) + (percent_power if percent else 0)
    point, comma = (_value(spelling, sign, found["digits"], power) for spelling in (_POINT, _COMMA))
    if found["power"] and point is not None and comma is not None:
        # Nobody groups thousands before an exponent.
        point, comma = (None, comma) if "," in found["digits"] else (point, None if "." in found["digits"] else comma)
    custom: Decimal | None = None
    if before in ("$", "£", "€", "¥", "₹") and "," in found["digits"]:
        custom = "point"
    elif after == "€" and "." in found["digits"]:
        custom = "comma"
    return None if point is None and comma is None else Numeral(point, comma, percent, custom)


def _value(spelling: re.Pattern[str], sign: str, digits: str, power: int) -> float | None:
    found = spelling.fullmatch(digits)
    if not found or not (found["whole"] or found["part"]):
        return None
    whole = re.sub(r"\D", "", found["whole"]) if found["whole"] and not found["whole"].isdigit() else found["whole"]
    value = float(f"{sign}{whole or 0}.{found['part'] or 0}e{power}")
    return value if math.isfinite(value) else None
