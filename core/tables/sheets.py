"""A script: a workbook on stdin, its sheets pickled on stdout. `workbook.py` says why it runs apart."""

import io
import pickle
import sys
from itertools import islice
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MOST_MEMORY = 1_500_000_000
LOCKED = 3


def filled_rows(sheet: CalamineSheet, most: int) -> list[tuple[int, list[Any]]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    # A cell merged down several rows shows its value beside each of them.
    for (top, column), (bottom, last_column) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if column == last_column < len(row):
                row[column] = rows[top][column]
    return list(islice(((number, row) for number, row in enumerate(rows, 1) if row.count("") < len(row)), most))


def main(most_lines: int) -> None:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    except PasswordError:
        sys.exit(LOCKED)
    sheets = {
        sheet.name: filled_rows(book.get_sheet_by_name(sheet.name), most_lines)
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    }
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main(int(sys.argv[1]))
