"""A stock system's parts list: its numbers, descriptions, usage, and today's min and max."""

from collections.abc import Iterator
from dataclasses import replace

from ...base.fields import TIME, Entry, entries
from ...base.problems import InputError, Problem, refuse
from ...base.records import Data
from ...base.units import HOURS, hours_in
from ...base.words import count, listing
from ...tables.grid import Grid, read_grid
from ...tables.headers import squash
from ...tables.inputs import Reading, Row, field_table
from ...tables.matching import MTBF, match_columns, stated_unit
from ...tables.options import DETECT, ReadOptions
from ...tables.reading import known_headers, read_rows
from ..scenario import Part, Scenario
from . import usage
from .columns import BLANK_PART, MAX, MIN, part_columns, reorders
from .today import write_stock
from .usage import Usage, find_usage

MOST_TO_JOIN = 50_000

_NUMBERS = (
    *(
        f"{noun} {word}"
        for noun in ("part", "item", "material", "stock", "article")
        for word in ("number", "no", "nr", "code", "id")
    ),
    *("P/N", "SKU", "ITEMNUM", "MATNR"),
)
_TEXTS = ("part description", "item description", "material description", "short text", "MAKTX", "desc")
_NAMING = (
    Entry("part_number", "Part number", "text", aliases=_NUMBERS),
    Entry("part", "Part", "text"),
    Entry("item", "Item", "text"),
    Entry("material", "Material", "text", aliases=("article",)),
    Entry("code", "Code", "text"),
    Entry("name", "Name", "text", aliases=("part name", "item name", "spare part")),
    Entry("component", "Component", "text"),
    Entry("description", "Description", "text", aliases=_TEXTS),
    Entry("equipment", "Equipment", "text"),
)
"""The first that a list has gives the name."""
_QUANTITY = Entry(
    "order_quantity",
    "Order quantity",
    "integer",
    nullable=True,
    aliases=("order qty", "reorder quantity", "reorder qty", "EOQ", "ROQ", "lot size"),
)
_LEVELS = (MIN, MAX, _QUANTITY)
_MORE_ALIASES = {
    "price": ("standard price", "standard cost", "average cost", "avg cost", "moving average price", "price each"),
    "on_hand": ("stock", "stock on hand", "on hand qty", "current stock", "current balance", "CURBAL", "unrestricted"),
}
"""Only where parts are reordered, so that a table of parts bought once reads as it always did."""
_NO_ALIASES = ("max stock", "rate")
"""In a parts list these are today's max, and often the price."""

HEADERS = (*known_headers((*_NAMING, *_LEVELS, entries(Part)["lead_time"])), *usage.HEADERS)
_PARTS = field_table(Scenario, "parts")


def read_parts(grid: Grid, options: ReadOptions, data: Data) -> Reading:
    """The table of parts. A list with usage reorders; one with no rate at all fills in the parts that it names."""
    time_unit, declared = data.get("time_unit") or "", entries(Part)
    rate = declared["failure_rate"]
    telling = (_aliased(rate) if reorders(data) else rate, MTBF, declared["lead_time"])
    found = match_columns(grid.headers, telling, time_unit)[0]
    has_rate = rate.name in found or MTBF.name in found
    used = None if has_rate else find_usage(grid.headers)
    exported = {
        declared[name].when == ("supply", "reordered")
        for name in ("max_stockout", "min_fill_rate")
        if any(header.startswith(declared[name].label) for header in grid.headers)
    }
    # One of our own tables says by its columns which supply it was made for.
    reordered = bool(used) or (exported.pop() if len(exported) == 1 else reorders(data))
    values = _settings(data, reordered, used)
    if not reordered:
        reading = read_rows(grid, part_columns({}), options, time_unit)
        hint = ["To plan with lead times, set “Supply” to reordered and read the list again."] * ("lead_time" in found)
        reading = Reading([BLANK_PART | row for row in reading.rows], (*reading.notes, *hint))
    elif has_rate or used:
        reading = _whole_list(grid, options, data | values, used)
    else:
        reading = _joined(grid, options, data | values)
    if reordered or values:
        reading = _without_old_plan(reading, data)
    return replace(reading, notes=(*reading.notes, *_settings_notes(values)), values=values | reading.values)


def join_parts_list(data: Data, content: bytes | str, options: ReadOptions = DETECT) -> tuple[Data, tuple[str, ...]]:
    """A scenario's data, which may be incomplete, with what a parts list says of its parts, and notes on that."""
    known = [*HEADERS, *known_headers(_list_columns())]
    reading = _joined(read_grid(content, options, most_rows=MOST_TO_JOIN, known=known), options, data)
    data = _PARTS.write(data, reading.rows)
    return write_stock(data, reading.tables["plan"]) if reading.tables else data, reading.notes


def _settings(data: Data, reordered: bool, used: Usage | None) -> Data:
    """The single inputs that the list changes."""
    values: Data = {"supply": "reordered" if reordered else "none"}
    if used:
        values |= {"time_unit": "day", "horizon": HOURS["year"] / 24}
        days = (hours_in(data.get("time_unit") or "") or 24) / 24
        for name, factor in (("usual_lead_time", days), ("usual_downtime_cost", 1 / days)):
            if isinstance(data.get(name), int | float):
                values[name] = data[name] * factor
    return {name: value for name, value in values.items() if data.get(name) != value}


def _settings_notes(values: Data) -> Iterator[str]:
    if "supply" in values:
        yield f"“Supply” is now “{entries(Scenario)['supply'].choices[values['supply']]}”, to suit this table."
    if values.keys() & {"time_unit", "horizon"}:
        yield "Times are now in days, and the horizon is a year, so holding costs and the carrying rate are a year's."


def _aliased(column: Entry) -> Entry:
    aliases = (*column.aliases, *_MORE_ALIASES.get(column.name, ()))
    return replace(column, aliases=tuple(alias for alias in aliases if alias not in _NO_ALIASES))


def _list_columns() -> tuple[Entry, ...]:
    return tuple(map(_aliased, part_columns({"supply": "reordered"})))


def _read(grid: Grid, options: ReadOptions, data: Data, columns: list[Entry], used: Usage | None = None) -> Reading:
    """With the name and description told apart, and whichever of today's levels the list has."""
    time_unit = data.get("time_unit") or ""
    naming, problems = match_columns(grid.headers, _NAMING, time_unit)
    refuse(problems)
    order = [naming[column.name] for column in _NAMING if column.name in naming]
    settled = {"name": order[0]} if order else {}
    words = [naming[name] for name in ("description", "name", "item", "part") if naming.get(name) in order[1:]]
    settled |= {"description": words[0]} if words else {}
    extra = used.entries(grid) if used else []
    settled |= {column.name: at for column, at in zip(extra, used.columns if used else (), strict=True)}
    found = match_columns(grid.headers, (*columns, *_LEVELS), time_unit, settled)[0]
    wanted = (*columns, *extra, *(column for column in _LEVELS if column.name in found))
    reading = read_rows(grid, wanted, options, time_unit, settled)
    bare = [
        f"“{header}” as {'an amount per ' + time_unit if column.unit != TIME else 'a number of ' + time_unit + 's'}"
        for column in columns
        if TIME in column.unit and column.name in found and hours_in(time_unit)
        if not stated_unit(header := grid.headers[found[column.name]], column)
    ]
    check = [f"Read {listing(bare)}. If that is wrong, put the unit in the header."] if bare else []
    return Reading(reading.rows, (*reading.notes, *check))


def _whole_list(grid: Grid, options: ReadOptions, data: Data, used: Usage | None) -> Reading:
    worked_out = ("failure_rate", "lumpy") if used else ()
    reading = _read(grid, options, data, [each for each in _list_columns() if each.name not in worked_out], used)
    rows, notes = reading.rows, list(reading.notes)
    if used:
        rates, lumpy, said = used.rates(grid, rows, [row["name"] for row in rows])
        notes += said
        for row, rate, bursts in zip(rows, rates.tolist(), lumpy.tolist(), strict=True):
            row |= {"failure_rate": rate / max(row["machines"], 1), "lumpy": bursts}
        if not any(row["on_hand"] for row in rows):
            notes.append("The list shows no stock on hand, so what is to buy now is every part's whole max.")
    today, said = _today(grid, dict(enumerate(rows)), len({row["name"] for row in rows}))
    parts = [{name: row.get(name, blank) for name, blank in BLANK_PART.items()} for row in rows]
    return Reading(parts, (*notes, *said), tables={"plan": today} if today else {})


def _without_old_plan(reading: Reading, data: Data) -> Reading:
    """Another storeroom's list has no use for the present plan, nor for the name of our example."""
    before = (data.get("plan") or {}).get("stock") or ()
    if not before or not {row["name"] for row in reading.rows}.isdisjoint(stock.get("name") for stock in before):
        return reading
    notes = () if reading.tables else ("Today's plan named none of these parts, and was cleared.",)
    values = {"name": ""} if "(made up)" in (data.get("name") or "") else {}
    return Reading(reading.rows, (*reading.notes, *notes), values, {"plan": []} | reading.tables)


def _joined(grid: Grid, options: ReadOptions, data: Data) -> Reading:
    """The scenario's parts, each with the filled cells of the list's row that has its name as number or description."""
    optional = [
        column if column.name == "name" else replace(column, required=False, nullable=True, default=None)
        for column in _list_columns()
        if column.name not in ("option", "failure_rate", "machines", "lumpy")
    ]
    reading = _read(grid, options, data, optional)
    index: dict[str, set[int]] = {}
    for at, row in enumerate(reading.rows):
        for text in filter(None, (row["name"], row["description"])):
            index.setdefault(squash(text) or text, set()).add(at)
    parts = [{name: row.get(name, blank) for name, blank in BLANK_PART.items()} for row in data.get("parts") or ()]
    matched: dict[int, Row] = {}
    strays: list[str] = []
    unsure: list[str] = []
    for part in parts:
        name = part["name"] or ""
        fits = index.get(squash(name) or name) or index.get(squash(part["description"] or ""), set())
        if len(fits) != 1:
            (unsure if fits else strays).append(f"“{name}”")
            continue
        row = reading.rows[at := min(fits)]
        other_name = row["description"] if squash(row["name"]) == squash(name) else row["name"]
        cells = row | {"name": name, "description": part["description"] or other_name}
        part |= {column: cell for column, cell in cells.items() if cell is not None and column in part}
        matched.setdefault(at, cells | part)
    if not matched:
        raise InputError(
            "The list has no failure rate or usage, and none of its part numbers or descriptions is the name of a part "
            f"here. Add a column “Used a year”, or one for each month, or use these names: "
            f"{listing(strays + unsure, 5)}."
        )
    notes = [note.replace("left empty or at the usual value", "left as they were") for note in reading.notes]
    notes += [f"Filled in {count(len(matched), 'part')} by name, and kept the failure rates."]
    others = [f"“{row['name']}”" for at, row in enumerate(reading.rows) if at not in matched]
    lists = {"Not in the list": strays, "In the list more than once, so left as they were": unsure}
    notes += [f"{title}: {listing(names, 50)}." for title, names in lists.items() if names]
    notes += [f"Only in the list, so left out: {listing(others)}."] if others else []
    today, said = _today(grid, matched, len({part["name"] for part in parts}))
    return Reading(parts, (*notes, *said), tables={"plan": today} if today else {})


def _today(grid: Grid, rows: dict[int, Row], parts: int) -> tuple[list[Row], list[str]]:
    """Today's plan from these rows of the list, by their place in it, and notes."""
    plan: dict[str, Row] = {}
    faults, singly, no_max = [], [], []
    for at, row in rows.items():
        least, most, quantity = (row.get(column.name) for column in _LEVELS)
        if (least is None and most is None) or row["name"] in plan:
            continue
        if least is not None and least > 0 and not most:
            # Stock systems write 0 for a max that was never set.
            most = None
        if most is None:
            no_max += [] if quantity else [f"“{row['name']}”"]
            most = (least or 0) + (quantity or 1)
        least = max(most - (quantity or 1), -1) if least is None else least
        if not -1 <= least <= most or most < 0:
            message = f"has a min of {least:,} and a max of {most:,}. The min must be from -1 to the max."
            faults.append(Problem(message, place=f"Row {grid.lines[at]:,}"))
        if row["repair_cost"] is not None and least < most - 1:
            singly.append(f"“{row['name']}”")
            least = most - 1
        names = {"name": row["name"], "option": row["option"]}
        plan[row["name"]] = {**names, "standbys": 0, "spares": most, "min": least}
    refuse(faults)
    notes = [f"The min and max of {count(len(plan), 'part')} are now today's plan."] if plan else []
    if 0 < len(plan) < parts:
        notes.append(
            f"Today's plan counts no stock of the other {parts - len(plan):,}, which adds to the saving shown."
        )
    if no_max:
        notes.append(f"With no max, today's was taken as one above the min: {listing(no_max, 5)}.")
    if singly:
        notes.append(f"A repaired part is sent off singly, so today's min is one below the max: {listing(singly, 5)}.")
    return list(plan.values()), notes
