"""The models. Each is imported when first asked for, so that a command loads only the one that it needs."""

from importlib import import_module
from typing import Any

from .modelling.model import Model

MODEL_NAMES = (
    "intervals",
    "schedule",
    "spares",
    "redundancy",
    "inspection",
    "condition",
)


def model_named(name: str) -> Model[Any, Any]:
    model: Model[Any, Any] = import_module(f".{name}", __package__).MODEL
    return model
