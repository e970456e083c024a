from functools import partial

from core import inspection
from core.inspection import MODEL, SPEEDS
from core.modelling.calendar_file import calendar_bytes
from core.modelling.dials import field_dial
from pages.ui.charts import TODAY, cost_breakdown
from pages.ui.page import open_page
from pages.ui.waiting import compute
from pages.views.inspection import charts as views
from pages.views.inspection.heatmap import decision_table

page = open_page(MODEL, yardstick=("inspecting every period", inspection.every_period))
scenario = page.scenario


def calendar_file() -> bytes:
    return calendar_bytes(scenario, inspection.appointments(scenario, inspection.instructions(scenario, page.plan)))


def plan() -> None:
    steps = compute(inspection.instructions, scenario, page.plan, text="Listing the findings")
    page.canvas.chart(decision_table(scenario, steps))
    page.canvas.table("When to inspect", views.date_list(scenario, inspection.visits(scenario, steps)))


def ways_to_inspect() -> None:
    plans = {title: page.solve(scenario.model_copy(update={"policy": key})) for key, title in views.POLICIES.items()}
    plans |= {TODAY: page.today} if page.today else {}
    always = compute(MODEL.evaluate, scenario, inspection.every_period(scenario), text="Pricing")
    page.canvas.chart(cost_breakdown(MODEL, scenario, plans | {scenario.timeline.every(1).capitalize(): always}))


curves = {
    "Damage growth": ("If damage grows faster or slower", inspection.growth_dial(scenario), SPEEDS),
    "First damage": ("If damage starts sooner or later", inspection.first_damage_dial(scenario), SPEEDS),
    "Inspection cost": (
        "If inspections cost more or less",
        field_dial(scenario, "inspection_cost"),
        tuple(inspection.inspection_costs(scenario)),
    ),
}
page.actions.offer_calendar(calendar_file, scenario.timeline.lacking)
page.show(
    plan,
    partial(page.later, "Where the money goes", ways_to_inspect),
    {
        name: partial(page.curve, dial, values, partial(views.cost_curve, title, scenario, dial))
        for name, (title, dial, values) in curves.items()
        if dial
    },
)
