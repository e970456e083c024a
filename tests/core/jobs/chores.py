"""Tasks for the tests of the workers, which must be able to import them."""

import os
import time
from pathlib import Path

from core.base.problems import InputError
from core.base.results import Result, Step


def stamp(word, size=0):
    return word, time.monotonic_ns(), "x" * size


def linger(file, progress):
    """Leave our process id in the file, and run until the file is removed."""
    Path(f"{file}.new").write_text(str(os.getpid()))
    Path(f"{file}.new").rename(file)
    progress(Step(0.5, Result("test", None, gap=0.25)))
    while Path(file).exists():
        time.sleep(0.02)
    return "released"


def refuse():
    raise InputError("Not like that.")


def crash():
    raise KeyError("a secret of the code")


def hoard(megabytes):
    return len(bytearray(megabytes * 2**20)) // 2**20


def toil(seconds):
    start = time.process_time()
    while time.process_time() < start + seconds:
        pass
