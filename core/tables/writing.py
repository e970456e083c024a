"""CSVs that open in a spreadsheet, and that the reader takes back unchanged."""

import csv
import io
import re
import unicodedata
from typing import Any

import pandas as pd

from ..base.fields import Entry
from ..base.words import heading
from .escaping import guard
from .inputs import Row
from .numerals import EITHER_WAY


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """UTF-8 with a byte-order mark, which Excel needs. Numbers are unrounded, and text cannot run as a formula."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(guard(str(header)) for header in frame.columns)
    writer.writerows(map(_written, row) for row in frame.itertuples(index=False, name=None))
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _written(value: Any) -> str:
    if isinstance(value, str):
        return guard(value)
    if value is None or pd.isna(value) is True:
        return ""
    if not isinstance(value, float):
        return str(value)
    text = repr(float(value)).removesuffix(".0")
    # 1.2340 cannot be taken for a thousand and more, wherever it is pasted.
    return f"{text}0" if EITHER_WAY.fullmatch(text) else text


def input_frame(columns: tuple[Entry, ...], rows: list[Row], time_unit: str, currency: str) -> pd.DataFrame:
    """An input table under its on-screen headings. With no rows it is the template."""
    headers = [heading(column.label, column.unit, time_unit, currency) for column in columns]
    return pd.DataFrame([[row.get(column.name) for column in columns] for row in rows], columns=headers, dtype=object)


def file_stem(text: str) -> str:
    """A file name, without its ending, that is safe on every system. Letters of any script are kept."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).lower())
    stem = "-".join(words)[:60].strip("-") or "wearplan"
    return f"{stem}-file" if re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", stem) else stem
