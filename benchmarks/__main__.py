"""Print the benchmark table: `python -m benchmarks [suite ...]`. A suite is a module here with `rows()`."""

import sys
from importlib import import_module

from benchmarks.measuring import Row
from core.registry import MODEL_NAMES

SUITES = ("plant", *MODEL_NAMES, "fit", "whatif", "limits", "serving")
HEADER = ("Case", "Value", "Gap to best known", "Proven gap", "Time", "Peak memory", "Peer", "Target", "Met")


def cells(row: Row) -> tuple[str, ...]:
    gaps = ["" if gap is None else f"{round(100 * gap, 3) + 0:.3f} %" for gap in (row.behind, row.gap)]
    memory = f"{row.run.megabytes:,.0f} MB" if row.run.megabytes else ""
    met = "" if row.met is None else "yes" if row.met else "**no**"
    return (row.case, row.value, *gaps, f"{row.run.seconds:.3g} s", memory, row.peer, row.target, met)


def main() -> None:
    print("| " + " | ".join(HEADER) + " |\n" + "|---" * len(HEADER) + "|")
    for suite in sys.argv[1:] or SUITES:
        for row in import_module(f"benchmarks.{suite}").rows():
            print("| " + " | ".join(cells(row)) + " |", flush=True)


if __name__ == "__main__":
    main()
