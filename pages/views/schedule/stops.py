"""The list of stops, and one stop as a Gantt chart."""

import pandas as pd

from core.base.dates import Timeline
from core.base.words import count, money, spoken_time
from core.schedule import ACTION_LABELS, Scenario, Stop, stop_clock, work_words
from pages.ui import theme
from pages.ui.markup import label
from pages.ui.theme import Chart

NAME_WIDTH = 27
NAMED_JOBS = 36
"""In the whole list, so that many stops do not make the page long. Each stop names at least two."""
EDGE = {"color": theme.INK, "width": 1}
MOST_BARS = 16
"""With more jobs than this, a row is a crew and not a job."""


def stop_list(scenario: Scenario, stops: list[Stop]) -> pd.DataFrame:
    """A row for each stop. The CSV of the work list has one for each job."""
    timeline, rows = Timeline.of_ends(scenario), []
    for stop in stops:
        work = work_words([(job.component, job.action) for job in stop.jobs], max(NAMED_JOBS // len(stops), 2))
        length, cost = spoken_time(stop.length, scenario.time_unit), money(stop.cost, scenario.currency)
        rows.append((timeline.name(stop.period), f"{work[0].upper()}{work[1:]}", length, cost))
    return pd.DataFrame(rows, columns=["Date" if timeline.days else "At the end of", "Work", "Takes", "Costs"])


def gantt(scenario: Scenario, stop: Stop) -> Chart:
    (unit, factor), by_job = stop_clock(scenario), len(stop.jobs) <= MOST_BARS
    jobs = stop.by_crew
    names = [f"Crew {job.crew}: {job.component}" if scenario.crews > 1 else job.component for job in jobs]
    if not by_job:
        names = [f"Crew {crew + 1}" for crew in range(jobs[-1].crew)]
    height = (100 if by_job else 130) + (22 if max(map(len, names)) <= NAME_WIDTH else 28) * len(names)
    figure = theme.new_figure(f"{unit.capitalize()} into the stop", "", height, barmode="overlay")
    figure.update_yaxes(theme.name_axis(names, NAME_WIDTH))
    figure.update_layout(showlegend=not by_job)

    def spoken(time: float) -> str:
        return spoken_time(time, scenario.time_unit)

    for index, (action, title) in enumerate(ACTION_LABELS.items()):
        if not (bars := {row: job for row, job in enumerate(jobs) if job.action == action}):
            continue
        figure.add_bar(
            name=title,
            orientation="h",
            y=[row if by_job else job.crew - 1 for row, job in bars.items()],
            base=[job.start * factor for job in bars.values()],
            x=[(job.end - job.start) * factor for job in bars.values()],
            marker=theme.fill(theme.COST_COLOURS[action], 0 if by_job else 3 - index) | {"line": EDGE},
            text=title if by_job else "",
            textposition="inside",
            insidetextanchor="middle",
            insidetextfont={"color": "white" if action == "replace" else theme.INK},
            textangle=0,
            hovertext=[
                f"{title} {label(job.component, 40)}<br>Crew {job.crew}, for {label(spoken(job.end - job.start))}, "
                f"{label(f'after {spoken(job.start)}') if job.start else 'at the start'}"
                for job in bars.values()
            ],
            hoverinfo="text",
        )
    figure.update_xaxes(range=[0, 1.04 * stop.length * factor or 1], showgrid=True)
    if stop.overrun:
        theme.mark_x(figure, stop.counted * factor, "Priced to here", "right")
        figure.update_annotations(yanchor="bottom")
        figure.update_layout(margin_t=24 if by_job else 48)
    title = f"Who does what {Timeline.of_ends(scenario).when([stop.period])}"
    return Chart(title, figure, _length_words(scenario, stop))


def _length_words(scenario: Scenario, stop: Stop) -> str:
    length, counted = (spoken_time(time, scenario.time_unit, 3) for time in (stop.length, stop.counted))
    crews = count(len({job.crew for job in stop.jobs}), "crew")
    words = f"With {count(len(stop.jobs), 'job')} and {crews}, the stop lasts {length}"
    if not stop.overrun:
        return f"{words}, as the model counts it."
    words += "" if stop.shortest else " in the shortest sequence found"
    words += f". The model counts {counted}, as if a job could pass from one crew to another"
    extra = money(stop.overrun * scenario.stop_downtime_cost, scenario.currency)
    more = spoken_time(stop.overrun, scenario.time_unit)
    return f"{words}: the other {more} would cost {extra}." if scenario.stop_downtime_cost else f"{words}."
