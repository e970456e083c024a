"""Files of scenarios, and of other records that users keep: JSON text to a checked record."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Protocol

from ..base.problems import InputError, Problem
from ..base.records import VERSION, BaseScenario, Data
from ..base.uploads import read_bytes
from ..base.validation import R, parse
from ..base.words import listing
from ..registry import MODEL_NAMES, model_named
from .json_text import read_json

OTHER_PAGES = {"plant": "Your plant"}
"""The titles of the pages that keep a record and are no model, by the record's `model`."""


class Shared(Protocol):
    """What travels in a file and in a link: a scenario, or the plant's register."""

    @property
    def model(self) -> str:
        """Its page's URL path."""

    def to_json(self) -> str: ...


class OtherPageError(InputError):
    """A record that was brought to the wrong page."""

    def __init__(self, page: str) -> None:
        self.page, self.title = page, OTHER_PAGES.get(page) or model_named(page).title
        super().__init__(f"This is for the {self.title} page. Open it there.")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.page,)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Reading makes no garbage in circles, and looking for it among a million new objects takes a third of the time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def load_scenario(path: str | Path) -> BaseScenario:
    """Open a scenario file of any model, or raise an InputError."""
    return read_scenario(read_bytes(path))


def read_scenario(content: bytes | str) -> BaseScenario:
    """Read a scenario of any model from JSON, or raise an InputError."""
    with _without_collecting():
        data = _read_data(content, "scenario", MODEL_NAMES)
        scenario: BaseScenario = parse(model_named(data["model"]).scenario, data)
    return scenario


def read_record(content: bytes | str, record: type[R], noun: str = "scenario") -> R:
    """Read one kind of record, which the default of its field `model` names, or raise an InputError."""
    with _without_collecting():
        return parse(record, _read_data(content, noun, (record.model_fields["model"].default,)))


def _read_data(content: bytes | str, noun: str, models: tuple[str, ...]) -> Data:
    data = read_json(content, noun)
    if not isinstance(data, dict):
        raise InputError(f'This is not a {noun}: it must be a JSON object with a "model".')
    version, model = data.get("version"), data.get("model")
    if isinstance(version, int) and version > VERSION:
        message = f"made by a newer version of Wearplan (format {version}; this one reads up to {VERSION}). Upgrade."
        raise InputError([Problem(message, ("version",), noun.capitalize())])
    if model in models:
        return data
    if model in (*MODEL_NAMES, *OTHER_PAGES):
        raise OtherPageError(str(model))
    raise InputError([Problem(f"must be one of {listing(models)}.", ("model",), "Model")])
