"""Scenario files that are within the limit on size, and as costly to read as could be thought of."""

import base64
import json
import zlib
from itertools import product

from core.base.uploads import MOST_UPLOAD_BYTES
from core.registry import model_named
from tests.support import ROOT, case


def token_of(content):
    return base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip("=")


def text_of(name, /, **fields):
    return json.dumps(case(name).to_data() | fields, separators=(",", ":"), ensure_ascii=False).encode()


def filled(name, field, opening, piece, closing):
    """One field as the same JSON text again and again, up to the limit."""
    before, after = text_of(name, **{field: "@"}).split(b'"@"')
    times = (MOST_UPLOAD_BYTES - len(before) - len(after) - 100) // (len(piece) + 1)
    return before + (opening + ",".join([piece] * times) + closing).encode() + after


def keys(count, value=0):
    return dict.fromkeys((f"k{number}" for number in range(count)), value)


def most_inspection_rules():
    """A valid plan with a rule for every period, state and demand."""
    states = [{"name": f"S{row}", "output": 1, "maintenance_cost": 1, "mean_time_to_next": 1} for row in range(30)]
    rules = [
        {"period": period, "state": state, "demand": demand, "maintain_at": period, "next_inspection": 156}
        for period, state, demand in product(range(1, 156), range(30), range(50))
    ] + [{"period": 156, "state": state} for state in range(30)]
    demand = [{"level": level, "probability": 0.02} for level in range(50)]
    return text_of(INSPECTION, periods=156, states=states, demand=demand, transitions=None, plan={"rules": rules})


def condition_rules(count, **rule):
    rule = {"interval": 1, "ages": [0.5, 0.5], "states": [0, 0], "replace": []} | rule
    return text_of(CONDITION, plan={"rules": [rule] * count})


def grades_that_do_not_fit():
    part = case(SPARES).to_data()["parts"][0]
    parts = [part | {"name": "A", "option": f"Grade {row}"} for row in range(5_000)]
    return text_of(SPARES, parts=parts, plan={"stock": [{"name": "A", "option": "None such"}] * 5_000})


def most_rows(name):
    """A model's first example, with its first row 5,000 times."""
    model = model_named(name)
    data, table = model.first_example.to_data(), model.tables[0].name
    rows = [data[table][0] | {"name": f"Part {row}"} for row in range(5_000)]
    return json.dumps(data | {table: rows, "plan": None}, separators=(",", ":")).encode()


def register(assets, ages):
    data = json.loads((ROOT / "tests" / "frozen" / "register-v1" / "register.json").read_bytes())
    rows = [data["assets"][0] | {"name": f"Asset {row}", "ages": ages} for row in range(assets)]
    return json.dumps(data | {"assets": rows}, separators=(",", ":")).encode()


SPARES, SCHEDULE = "spares-single-machine", "schedule-compressor"
INSPECTION, CONDITION = "inspection-turbine", "condition-panel"
OVERSIZED = {
    "600,000 empty rows": lambda: text_of(SPARES, parts=[{}] * 600_000),
    "500,000 unknown keys": lambda: text_of(SPARES, **keys(500_000)),
    "90,000 unknown keys": lambda: text_of(SPARES, **keys(90_000)),
    "5,000 rows of 100 unknown keys": lambda: text_of(SPARES, parts=[keys(100)] * 5_000),
    "20 MB of empty rows": lambda: filled(SPARES, "parts", "[", "{}", "]"),
    "20 MB of one key": lambda: filled(SPARES, "plan", "{", '"a":"b"', "}"),
    "20 MB of numbers": lambda: filled(SCHEDULE, "blocked_periods", "[", "123456.5", "]"),
    "20 MB of blanks for periods": lambda: filled(SCHEDULE, "blocked_periods", '"', " " * 99_999, '"'),
    "ranges of periods in a plan": lambda: text_of(SCHEDULE, plan={"actions": keys(9_999, {"repair": "1-9999"})}),
    "2.9 million faulty periods": lambda: text_of(SCHEDULE, pinned=keys(290, {"repair": [0.5] * 10_000})),
    "2.9 million periods past the end": lambda: text_of(SCHEDULE, pinned=keys(290, {"repair": [*range(1, 10_000)]})),
    "2.9 million faulty chances": lambda: text_of(CONDITION, transitions=[[[0.5, None] * 5] * 9_999] * 29),
    "234,000 empty rules": lambda: text_of(INSPECTION, plan={"rules": [{}] * 234_000}),
    "234,000 equal rules": lambda: text_of(INSPECTION, plan={"rules": [{"period": 1, "state": 0}] * 234_000}),
    "150,000 rules for one situation": lambda: condition_rules(150_000),
    "150,000 rules for 8 units": lambda: condition_rules(150_000, ages=[0.5] * 8, states=[0] * 8),
    "5,000 grades, and a plan that fits none": grades_that_do_not_fit,
    "the largest valid plan": most_inspection_rules,
    "5,000 components for Intervals": lambda: most_rows("intervals"),
    "5,000 parts that are reordered": lambda: most_rows("spares"),
}
REGISTERS = {
    "a register of 50,000 assets": lambda: register(50_000, keys(10, [1.5, 2.5])),
    "a register of 1.3 million faulty ages": lambda: register(130, keys(5_000, [-1, -1])),
}
