"""The tables that a user fills in: units, groups, readings, reading changes and today's limits."""

from collections.abc import Sequence

from ..base.fields import Entry, entries
from ..base.problems import InputError, Problem, refuse
from ..base.records import Data
from ..base.words import count, listing
from ..tables.inputs import InputTable, Row, field_table
from ..tables.matrix import matrix_columns, matrix_rows, rows_matrix
from .scenario.inputs import HAZARD, MOST_GROUPS, MOST_READINGS, Scenario, unnamed_reading

FIELDS = entries(Scenario)
CHANGES = FIELDS["transitions"].label
TODAY = "Today's limits"

READING = Entry("name", "Reading", "text", "The best comes first, and is number 0.", required=True, aliases=("state",))
PARTNER = Entry(
    "partner",
    "Worst partner",
    "text",
    "The worst reading among the other units of the group. An empty cell repeats the one above.",
    nullable=True,
    aliases=("partner reading", "partners", "matrix"),
)
GROUP = Entry("group", "Group", "text", "As in Groups.", required=True)
LIMIT = Entry(
    "limit",
    "Limit",
    help="A unit is replaced once its failure rate reaches this. Leave it empty for never.",
    unit=HAZARD,
    nullable=True,
    aliases=("hazard", "hazard limit"),
    limits={"ge": 0},
)


def _names(data: Data) -> list[str]:
    size = len((data.get("transitions") or [[]])[0])
    return list(data.get("readings") or map(unnamed_reading, range(size)))


def _write_readings(data: Data, rows: list[Row]) -> Data:
    return {**data, "readings": [row["name"] for row in rows] or None}


def _change_rows(data: Data) -> list[Row]:
    names = _names(data)
    return [
        {PARTNER.name: names[index] if index < len(names) else f"Matrix {index + 1}", **row}
        for index, matrix in enumerate(data.get("transitions") or ())
        for row in matrix_rows(matrix, names)
    ]


def _write_changes(data: Data, rows: list[Row]) -> Data:
    names = _names(data)
    blocks: dict[str, list[Row]] = {}
    partner = ""
    for row in rows:
        partner = str(row.get(PARTNER.name) or partner).strip()
        blocks.setdefault(partner, []).append(row)
    matrices, problems = [], list[Problem]()
    for partner in _in_order(list(blocks), names):
        label = f"{CHANGES}, beside a partner at “{partner}”" if len(blocks) > 1 else CHANGES
        try:
            matrices.append(rows_matrix(blocks[partner], names, label))
        except InputError as error:
            problems += error.problems
    refuse(problems)
    return {**data, "transitions": matrices}


def _in_order(partners: list[str], names: Sequence[str]) -> list[str]:
    """By the readings that they name, or as they stand where no name says otherwise, as after a renaming."""
    loosely = {name.casefold(): at for at, name in enumerate(names)}
    places = {name: names.index(name) if name in names else loosely.get(name.casefold()) for name in partners}
    if all(place in (None, at) for at, place in enumerate(places.values())):
        return partners
    if set(places.values()) != set(range(len(partners))):
        message = (
            f"has matrices for {listing(f'“{name}”' for name in partners)}. They must be for the first readings, with "
            f"none left out: {listing(f'“{name}”' for name in names[: len(partners)])}."
        )
        raise InputError([Problem(message, place=f"{CHANGES}, {PARTNER.label}")])
    return sorted(partners, key=lambda name: places[name] or 0)


def _plan_rows(data: Data) -> list[Row]:
    plan = data.get("plan") or {}
    if rules := plan.get("rules"):
        # One row stands for all the rules, so that they can be seen to be there, and removed.
        return [{GROUP.name: f"The adopted best rule, for {count(len(rules), 'situation')}", LIMIT.name: None}]
    return [{GROUP.name: group, LIMIT.name: limit} for group, limit in (plan.get("limits") or {}).items()]


def _write_plan(data: Data, rows: list[Row]) -> Data:
    groups = [str(row.get(GROUP.name) or "").strip() for row in rows]
    refuse(
        Problem(
            "repeats an earlier row. Keep one." if group else "needs a value.", place=f"{TODAY}, row {at + 1}, Group"
        )
        for at, group in enumerate(groups)
        if not group or group in groups[:at]
    )
    limits = {group: row.get(LIMIT.name) for group, row in zip(groups, rows, strict=True)}
    return {**data, "plan": {"limits": limits} if limits else None}


TABLES = (
    field_table(Scenario, "units"),
    field_table(Scenario, "groups"),
    InputTable(
        "readings",
        FIELDS["readings"].label,
        f"{FIELDS['readings'].help} Each one has a column and a row in {CHANGES}.",
        lambda _: (READING,),
        lambda data: [{READING.name: name} for name in _names(data)],
        _write_readings,
        MOST_READINGS,
    ),
    InputTable(
        "transitions",
        CHANGES,
        f"{FIELDS['transitions'].help} If partners do not wear each other, one matrix is enough.",
        lambda data: (PARTNER, *matrix_columns(_names(data))),
        _change_rows,
        _write_changes,
        MOST_READINGS**2,
    ),
    InputTable(
        "plan",
        TODAY,
        "The limit in use today for each group, to be priced beside the recommendation. An empty limit means that you "
        "never replace. Leave the table empty to compare with nothing.",
        lambda _: (GROUP, LIMIT),
        _plan_rows,
        _write_plan,
        MOST_GROUPS,
    ),
)
