"""Cases and checks that many tests, and the benchmarks, share."""

import json
import os
from pathlib import Path

import pytest

from core.sharing.files import load_scenario

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
OUTSIDE = Path(os.environ.get("WEARPLAN_OUTSIDE_DATA", ROOT.parent / "shared" / "outside"))
"""Other people's data, which may not be copied into the project."""


def case(name):
    return load_scenario(CASES / f"{name}.json")


def outside(name):
    if not (OUTSIDE / name).exists():
        pytest.skip(f"{name} is other people's data: set WEARPLAN_OUTSIDE_DATA to the folder that holds it")
    return OUTSIDE / name


def assert_simulation_agrees(simulation, result, figures=None):
    """Each simulated mean is within four standard errors of the calculated figure."""
    for name in figures or simulation.samples:
        summary, expected = simulation.summary(name), result.figures[name]
        allowed = 4 * summary["standard_error"] + 1e-9 * abs(expected)
        assert abs(summary["mean"] - expected) <= allowed, (name, summary, expected)


AWKWARD_NAMES = [
    "=1+1",
    "<b>x</b>",
    "![a](b)",
    "$5-$6",
    "007",
    "NA",
    "پمپ",
    "%{y}",
    "</script>",
    "www.a.example",
    ":smile:",
]
