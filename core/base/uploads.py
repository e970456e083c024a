"""The limit on any file that a user brings."""

from pathlib import Path

from .problems import InputError

MOST_UPLOAD_BYTES = 20_000_000


def read_bytes(path: str | Path) -> bytes:
    """A file's content, up to one byte past the limit, so that its reader can refuse it at once."""
    try:
        with Path(path).open("rb") as file:
            return file.read(MOST_UPLOAD_BYTES + 1)
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.") from None


def check_size(content: bytes | str) -> None:
    if len(content) > MOST_UPLOAD_BYTES:
        raise InputError(f"The file is too large: the limit is {MOST_UPLOAD_BYTES // 1_000_000} MB.")
