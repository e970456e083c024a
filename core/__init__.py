"""Wearplan without its UI. docs/python.md lists what is public: these names, and those of each model's package."""

from .base.problems import InputError
from .base.results import Broken, Result, Simulation, Step
from .base.validation import change
from .sharing.files import load_scenario, read_scenario
from .sharing.link import make_link

__all__ = [
    "Broken",
    "InputError",
    "Result",
    "Simulation",
    "Step",
    "change",
    "load_scenario",
    "make_link",
    "read_scenario",
]
