"""Tabs that are worked out only when opened."""

from collections.abc import Callable, Mapping

from pages.ui.canvas import Canvas
from pages.ui.inputs.tab_bar import tab_bar

Draw = Callable[[], object]

PLAN, COSTS, WHAT_IF, TRUST = "Plan", "Costs", "What if", "Trust"


def show_tabs(key: str, tabs: Mapping[str, Draw], canvas: Canvas, whole: bool = False, first: str = "") -> None:
    """Draw the open tab. `whole` works out the others too, unseen, so that the canvas holds all for a report."""
    opened, places = tab_bar(key, list(tabs), first)
    with places[opened]:
        tabs[opened]()
    if not whole:
        return
    seen, canvas.sections = canvas.sections, []
    for name, draw in tabs.items():
        if name == opened:
            canvas.sections += seen
        else:
            with canvas.unseen():
                draw()
