"""Download buttons. Their files are made on the click, and the click reruns nothing."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from core.tables.writing import csv_bytes


def download_button(label: str, file_name: str, mime: str, make: Callable[[], bytes | str], **options: Any) -> None:
    options = {"icon": ":material/download:", "key": f"download-{file_name}", **options}
    st.download_button(label, make, file_name, mime, on_click="ignore", **options)


def csv_button(label: str, stem: str, make: Callable[[], pd.DataFrame], **options: Any) -> None:
    download_button(label, f"{stem}.csv", "text/csv", lambda: csv_bytes(make()), **options)
