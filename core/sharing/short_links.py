"""Short links: a long link's query, kept in one SQLite file under the hash of its content."""

import base64
import hashlib
import logging
import os
import re
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from urllib.parse import parse_qsl

from ..base.problems import InputError
from .link import ASK_SENDER, Query, query_text

SHORT_PAST = 2_000
"""Mail and chat programs begin to cut links of more characters."""
MOST_STORE_BYTES = 1_000_000_000
WAIT_SECONDS = 2.0
"""For another server's write. A browser lets a page copy only within a few seconds of the click."""

_KEY = re.compile(r"[a-z2-7]{26}")
_log = logging.getLogger(__name__)


def store_path() -> Path | None:
    """None if short links are turned off."""
    chosen = os.environ.get("WEARPLAN_LINKS")
    if chosen:
        return None if chosen.lower() == "off" else Path(chosen).expanduser().absolute()
    try:
        return _data_folder() / "wearplan" / "links.sqlite"
    except RuntimeError:  # A service's user may have no home.
        return None


def _data_folder() -> Path:
    usual = {"win32": "AppData/Local", "darwin": "Library/Application Support"}.get(sys.platform, ".local/share")
    return Path(os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_DATA_HOME") or Path.home() / usual)


def key_of(text: str) -> str:
    """130 bits of the hash, in letters and digits only: mail programs leave a last "-" or "_" out of a link."""
    return base64.b32encode(hashlib.sha256(text.encode()).digest()).decode().lower()[:26]


def store(query: Query) -> str | None:
    """The key under which the query now is; None if the store is off, full or read-only."""
    if (path := store_path()) is None:
        return None
    text = query_text(query)
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not path.exists():
            path.touch(mode=0o600)
        if _find(path, key := key_of(text)) != text:
            _insert(path, key, text)
    except (OSError, sqlite3.Error) as error:
        _log.warning("No short link could be stored in %s, so the long one was given: %s", path, error)
        return None
    return key


def look_up(key: str) -> Query:
    """The query that a short link stands for, or an InputError that says why there is none."""
    if not _KEY.fullmatch(key):
        raise InputError(f"This short link was cut or altered on its way. {ASK_SENDER}")
    path = store_path()
    try:
        text = _find(path, key) if path and path.exists() else None
    except (OSError, sqlite3.Error) as error:
        _log.warning("The short links in %s cannot be read: %s", path, error)
        raise InputError("This server cannot read its short links just now. Try again, or tell who runs it.") from None
    if text is None:
        raise InputError(
            "This server does not know this short link. It opens only on the server where it was made. "
            "Ask the sender for the scenario file."
        )
    if key_of(text) != key:
        raise InputError("This server's copy of this link is damaged. Ask the sender to copy the link again.")
    return dict(parse_qsl(text))


def _connect(path: Path) -> closing[sqlite3.Connection]:
    # Mode "rw" creates no file, and still reads one that is write-protected.
    return closing(sqlite3.connect(f"{path.as_uri()}?mode=rw", uri=True, timeout=WAIT_SECONDS))


def _find(path: Path, key: str) -> str | None:
    with _connect(path) as database:
        if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'links'").fetchone():
            return None
        row = database.execute("SELECT query FROM links WHERE key = ?", (key,)).fetchone()
    return str(row[0]) if row else None


def _insert(path: Path, key: str, text: str) -> None:
    with _connect(path) as database, database:
        (page_bytes,) = database.execute("PRAGMA page_size").fetchone()
        database.execute(f"PRAGMA max_page_count = {MOST_STORE_BYTES // page_bytes}")
        database.execute("CREATE TABLE IF NOT EXISTS links (key TEXT PRIMARY KEY, query TEXT NOT NULL, made TEXT)")
        database.execute("INSERT OR REPLACE INTO links VALUES (?, ?, date('now'))", (key, text))
