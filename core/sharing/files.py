"""Scenario files: JSON text to a checked scenario of any model."""

import json
from pathlib import Path
from typing import Any

from ..base.problems import InputError, Problem
from ..base.records import VERSION, BaseScenario
from ..base.uploads import check_size, read_bytes
from ..base.validation import parse
from ..base.words import listing
from ..registry import MODEL_NAMES, model_named


def load_scenario(path: str | Path) -> BaseScenario:
    """Open a scenario file of any model, or raise an InputError."""
    return read_scenario(read_bytes(path))


def read_scenario(content: bytes | str) -> BaseScenario:
    """Read a scenario of any model from JSON, or raise an InputError."""
    data = _read_json(content)
    if not isinstance(data, dict):
        raise InputError('This is not a scenario: it must be a JSON object with a "model".')
    version = data.get("version")
    if isinstance(version, int) and version > VERSION:
        message = f"made by a newer version of Wearplan (format {version}; this one reads up to {VERSION}). Upgrade."
        raise InputError([Problem(message, ("version",), "Scenario")])
    if data.get("model") not in MODEL_NAMES:
        raise InputError([Problem(f"must be one of {listing(MODEL_NAMES)}.", ("model",), "Model")])
    scenario: BaseScenario = parse(model_named(data["model"]).scenario, data)
    return scenario


def _read_json(content: bytes | str) -> Any:
    check_size(content)
    try:
        return json.loads(content.lstrip("\ufeff") if isinstance(content, str) else content, object_pairs_hook=_once)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"This is not a scenario file: its JSON breaks at {where} ({error.msg}).") from None
    except UnicodeDecodeError:
        raise InputError("This is not a scenario file in UTF-8. If you edited it, save it again as UTF-8.") from None
    except (ValueError, RecursionError):
        raise InputError("This is not a scenario file: its JSON is nested too deep or has too long a number.") from None


def _once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON readers keep the last of two equal keys without a word."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"The field {key[:60]!r} is given twice in one place. Keep one.")
        found[key] = value
    return found
