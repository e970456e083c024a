"""Made-up plants, for the tests and the benchmarks."""

import numpy as np

from core.base.validation import change, parse
from core.redundancy import Scenario, evaluate
from core.redundancy.scenario import Installed, Plan


def plant(seed, size, makes=1, spares=4, required=1, room=1.7, spread=0, **fields):
    """Limits are about what `room` spare units in each subsystem take. With the goal "cost", so is the target.

    Subsystems differ in price and size by up to `spread` orders of magnitude.
    """
    random = np.random.default_rng(seed)
    rows = []
    for subsystem in range(size):
        needed = int(random.integers(1, required + 1))
        shared = {"required": needed, "max_units": needed + spares, "resource_cost": int(random.integers(1, 9))}
        scale = 10 ** random.uniform(0, spread) if spread else 1
        for make in range(makes):
            draws = random.integers([300, 20, 30, 30, 30, 20], [900, 70, 90, 90, 90, 70]).tolist()
            figures = dict(zip(("mtbf", "mttr", "cost", "weight", "volume", "repair_cost"), draws, strict=True))
            figures |= {column: scale * figures[column] for column in ("cost", "weight", "volume", "repair_cost")}
            own = {"cost_deviation": round(random.uniform(0, 0.8), 2)} if random.random() < 0.3 else {}
            rows.append({"name": f"S{subsystem}", "option": f"M{make}", **figures, **shared, **own})
    base = {"time_unit": "hour", "horizon": 100, "impact_factor": 3, "deviation": 0.4, "subsystems": rows}
    free = parse(Scenario, {**base, **fields, "objective": "availability"})
    typical = [
        Installed(name=row.name, option=row.option, units=row.required + int(room + random.random()), share=40 / size)
        for row in free.subsystems[::makes]
    ]
    figures = evaluate(free, Plan(design=tuple(typical))).figures
    limits = {field: round(use["protected"] * random.uniform(0.95, 1.05)) for field, use in figures["use"].items()}
    if fields.get("objective") == "cost":
        limits |= {"cost_limit": None, "min_availability": figures["availability"]}
    return change(free, **{**limits, **fields})


def small_plant(seed):
    """Few enough designs to try them all, with every feature now and then. Some have no design."""
    random = np.random.default_rng(seed)
    mixing, makes = bool(random.random() < 0.3), int(random.integers(1, 3))
    return plant(
        seed,
        size=int(random.integers(1, 4)),
        makes=2 if mixing else makes,
        spares=2,
        required=1 if mixing else int(random.integers(1, 4)),
        room=random.uniform(0, 1.6),
        mixing=mixing,
        protection=float(random.choice([0, 0.5, 1, 1.3, 2, 9])),
        impact_factor=float(random.choice([1, 3, 20])),
        objective=str(random.choice(["availability", "availability", "cost"])),
    )


def odd_plant(seed):
    """A small plant with zeros, twins, figures of very different sizes, and limits that a design meets exactly."""
    random = np.random.default_rng(seed)

    def pick(*values):
        return values[random.integers(len(values))]

    def amount():
        return 0.0 if random.random() < 0.15 else float(f"{10 ** random.uniform(-spread, spread):.{digits}g}")

    spread, digits, mixing = pick(0.3, 1, 4), pick(1, 6), pick(False, False, True)
    rows, design = [], []
    for name in "ABCD"[: pick(1, 2, 3, 3, 4)]:
        if rows and random.random() < 0.25:
            own = [row | {"name": name} for row in rows if row["name"] == "A"]
        else:
            needed = 1 if mixing else pick(1, 1, 2, 7)
            shared = {"name": name, "required": needed, "max_units": needed + pick(0, 1, 2, 2, 3 - mixing)}
            shared |= {"resource_cost": amount() / 30, "resource_cost_deviation": pick(None, None, 0, 2)}
            own = [
                shared
                | {"option": option, "mtbf": 1 + amount(), "mttr": amount() * pick(1e-4, 0.01, 0.1, 0.1, 1)}
                | {column: amount() for column in ("cost", "weight", "volume", "repair_cost")}
                | {f"{pick('cost', 'weight', 'volume', 'repair_cost')}_deviation": pick(0, 0.1, 1, 10)}
                for option in "xy"[: pick(1, 2)]
            ]
        rows += own
        row = pick(*own)
        units = int(random.integers(row["required"], row["max_units"] + 1))
        design.append(Installed(name=name, option=row["option"], units=units, share=pick(0, 0, 5, 25)))
    fields = {"deviation": pick(0, 0.3, 0.3, 3), "protection": pick(0, 0.4, 1, 1.5, 2, 3.7, 50), "mixing": mixing}
    fields |= {"impact_factor": pick(1, 1.001, 3, 3, 50, 1e6), "horizon": pick(0, 1, 1, 100)}
    free = parse(Scenario, {"subsystems": rows, **fields})
    figures = evaluate(free, Plan(design=tuple(design))).figures
    limits = {
        field: pick(None, *(use["protected"] * factor for factor in (1, 1, 1, 1.05, 1.3, 1.3, 2, 0.9, pick(0, 0.5, 1))))
        for field, use in figures["use"].items()
    }
    if random.random() < 0.35:
        limits |= {"objective": "cost", "min_availability": max(figures["availability"] ** pick(1, 1.5, 0.7), 1e-9)}
    return change(free, **limits)
