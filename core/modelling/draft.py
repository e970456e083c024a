"""What a user has entered so far, valid or not."""

from dataclasses import dataclass, field, replace
from typing import Any, Generic, Self

from ..base.problems import InputError, Problem, refuse
from ..base.records import Data
from ..base.validation import parse
from ..tables.grid import read_grid
from ..tables.inputs import InputTable, Reading, Row
from ..tables.options import ReadOptions
from ..tables.reading import known_headers, read_rows
from ..tables.xlsx import input_sheet_name
from .model import Model, S


@dataclass
class Draft(Generic[S]):
    """Single values and table rows are kept apart, so that a faulty cell loses nothing else."""

    model: Model[S, Any]
    values: Data
    tables: dict[str, list[Row]] = field(default_factory=dict)

    @classmethod
    def of(cls, model: Model[S, Any], scenario: S) -> Self:
        return cls.of_data(model, scenario.to_data())

    @classmethod
    def of_data(cls, model: Model[S, Any], data: Data) -> Self:
        return cls(model, data, {table.name: table.rows(data) for table in model.tables})

    def data(self) -> Data:
        """As much as can be put together, for columns that depend on other inputs."""
        return self._assemble()[0]

    def read(self, table: InputTable, content: bytes | str, options: ReadOptions) -> Reading:
        """Rows for a table from a spreadsheet or pasted text. The draft stays as it is."""
        data = self.data()
        columns = table.columns(data)
        known, own_sheet = [*known_headers(columns), *table.headers], input_sheet_name(table.label)
        grid = read_grid(content, options, most_rows=table.most_rows, known=known, own_sheet=own_sheet)
        if table.read:
            return table.read(grid, options, data)
        return read_rows(grid, columns, options, self.values["time_unit"] or "")

    def taking(self, table: InputTable, reading: Reading) -> Self:
        """A draft with all that was read for a table."""
        tables = {**self.tables, **reading.tables, table.name: reading.rows}
        return replace(self, values={**self.values, **reading.values}, tables=tables)

    def scenario(self) -> tuple[S, tuple[Problem, ...]]:
        """The checked scenario, and the faults of today's plan if it had to be left out.

        Today's plan is only a comparison, so one that no longer fits must not block the answer.
        """
        data, faults = self._assemble()
        stale = tuple(fault for table, fault in faults if table.name == "plan")
        refuse(fault for table, fault in faults if table.name != "plan")
        if not stale:
            try:
                return parse(self.model.scenario, data), ()
            except InputError as error:
                stale = tuple(fault for fault in error.problems if fault.where[:1] == ("plan",))
                if not stale:
                    raise
        return parse(self.model.scenario, {**data, "plan": None}), stale

    def _assemble(self) -> tuple[Data, list[tuple[InputTable, Problem]]]:
        data, faults = self.values, []
        for table in self.model.tables:
            rows = [row for row in self.tables[table.name] if any(cell is not None for cell in row.values())]
            # An untouched table is not written back, so what it cannot show survives.
            if rows != table.rows(data):
                try:
                    data = table.write(data, rows)
                except InputError as error:
                    faults += [(table, replace(fault, place=fault.place or table.label)) for fault in error.problems]
        return data, faults
