"""JSON text to values, counted first: 20 MB of empty lists would fill gigabytes."""

import json
from typing import Any

from ..base.problems import InputError
from ..base.uploads import check_size

# Each has room for the largest plan of rules that a model takes.
MOST_VALUES = 3_000_000
MOST_LISTS = 700_000
MOST_TEXTS = 2_000_000
MOST_DIFFERENT_TEXTS = 100_000
_PIECE = 500_000


def read_json(content: bytes | str, noun: str = "scenario") -> Any:
    """The values in a file or a link, or an InputError."""
    check_size(content)
    wrong = f"This is not a {noun} file"
    try:
        text = content if isinstance(content, str) else content.decode(json.detect_encoding(content), "surrogatepass")
        _count(text)
        return json.loads(text.lstrip("\ufeff"), object_pairs_hook=_once)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{wrong}: its JSON breaks at {where} ({error.msg}).") from None
    except UnicodeDecodeError:
        raise InputError(f"{wrong} in UTF-8. If you edited it, save it again as UTF-8.") from None
    except (ValueError, RecursionError):
        raise InputError(f"{wrong}: its JSON is nested too deep or has too long a number.") from None


def _count(text: str) -> None:
    # Without the escaped ones, every quotation mark begins or ends a text.
    text = text.replace("\\\\", "__").replace('\\"', "__")
    values = lists = quotes = 0
    different: set[str] = set()
    for start in range(0, len(text), _PIECE):
        pieces = text[start : start + _PIECE].split('"')
        between = "".join(pieces[quotes % 2 :: 2])
        different.update(pieces[1 - quotes % 2 :: 2])
        quotes += len(pieces) - 1
        values += between.count(",")
        lists += between.count("[") + between.count("{")
        for found, most, what in (
            (lists, MOST_LISTS, "rows and lists"),
            (values, MOST_VALUES, "values"),
            (quotes // 2, MOST_TEXTS, "field names and texts"),
            (len(different), MOST_DIFFERENT_TEXTS, "different field names and texts"),
        ):
            if found > most:
                raise InputError(f"It holds too many {what}: the limit is {most:,}.")


def _once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON readers keep the last of two equal keys without a word."""
    found = dict(pairs)
    if len(found) < len(pairs):
        seen = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"The field {key[:60]!r} is given twice in one place. Keep one.")
            seen.add(key)
    return found
