"""The costliest links and files that are within the limits on size, each read under a cap on memory."""

import signal
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import psutil

from benchmarks.measuring import Measured, Row, measure
from core.base.problems import InputError
from core.base.uploads import MOST_UPLOAD_BYTES, read_bytes
from core.jobs.machine import cap_memory
from core.plant.register import read_register
from core.registry import MODEL_NAMES, model_named
from core.sharing.files import read_scenario
from core.sharing.link import MOST_UNPACKED_BYTES, inflate
from tests.core.sharing.oversized import OVERSIZED, REGISTERS, token_of

SECONDS, MEGABYTES = 3, 300


def read(source: Path | str, reader: Callable[[bytes], object]) -> tuple[str, float, float]:
    """What came of a file or a link's token, the seconds that it took, and the megabytes before."""
    for name in MODEL_NAMES:
        model_named(name)
    idle = psutil.Process().memory_info().rss / 2**20
    cap_memory(3 * MEGABYTES)
    # Compiled code that runs out of memory can hang.
    signal.alarm(20 * SECONDS)
    start = time.perf_counter()
    try:
        reader(read_bytes(source) if isinstance(source, Path) else inflate(source))
        outcome = "read"
    except InputError as error:
        outcome = f"refused: {error.problems[-1].sentence[:90]}"
    except MemoryError:
        outcome = "out of memory"
    return outcome, time.perf_counter() - start, idle


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for name, make in (OVERSIZED | REGISTERS).items():
            content, file = make(), Path(folder, "scenario.json")
            assert len(content) <= MOST_UPLOAD_BYTES, name
            file.write_bytes(content)
            as_link = len(content) <= MOST_UNPACKED_BYTES
            run = measure(
                read, token_of(content) if as_link else file, read_register if name in REGISTERS else read_scenario
            )
            outcome, seconds, idle = run.value
            extra = max(run.megabytes - idle, 0)
            yield Row(
                f"{'A link' if as_link else 'A file'} with {name}",
                Measured(None, seconds, run.megabytes),
                f"{extra:.0f} MB beyond idle; {outcome}",
                target=f"{SECONDS} s, {MEGABYTES} MB beyond idle",
                met=outcome != "out of memory" and seconds <= SECONDS and extra <= MEGABYTES,
            )
