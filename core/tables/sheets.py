"""A script: a workbook on stdin, its sheets pickled on stdout. `workbook.py` says why it runs apart."""

import io
import pickle
import re
import sys
import zipfile
from itertools import islice
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MOST_MEMORY = 1_500_000_000
LOCKED = 3
SHEET_PARTS = r"xl/worksheets/[^/]+\.xml|content\.xml"


_AS_TEXT = {
    rb' t="e"': b' t="str"',
    rb'<c( r="\w+"(?: s="\d+")?)(?: t="n")?><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>': rb'<c\1 t="str"><v>=\2</v></c>',
    rb' office:string-value=""(?= calcext:value-type="error")': b"",
}


def with_errors_as_text(content: bytes) -> io.BytesIO:
    """calamine gives #DIV/0!, and a formula never calculated, as an empty cell. That would pass for a default."""
    if not content.startswith(b"PK"):
        return io.BytesIO(content)
    mended = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(mended, "w") as new:
        for name in dict.fromkeys(old.namelist()):
            part = old.read(name)
            if re.fullmatch(SHEET_PARTS, name) and any(sign in part for sign in (b' t="e"', b"<f>", b'"error"')):
                for pattern, text in _AS_TEXT.items():
                    part = re.sub(pattern, text, part)
            new.writestr(name, part)
    mended.seek(0)
    return mended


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
        book = CalamineWorkbook.from_filelike(with_errors_as_text(sys.stdin.buffer.read()))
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
