"""Wearplan without its UI. docs/python.md lists what is public: these names, and those of each model's package."""

from .files import load_scenario, read_scenario
from .link import make_link
from .problems import InputError
from .result import Broken, Result, Simulation, Step
from .validation import change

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
