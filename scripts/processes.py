"""Time and memory of a whole process, for the benchmarks."""

import os
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

import psutil

CHECKOUT = Path(__file__).resolve().parents[1]


class Usage(NamedTuple):
    seconds: float
    peak_mb: float


def measure(
    arguments: Sequence[object], cache: Path, checkout: Path = CHECKOUT, memory: bool = True
) -> Usage:
    """Run Python with these arguments on a checkout's package, and with its cache in `cache`.

    Watching the `memory` takes half a second from a run that uses every core.
    """
    environment = os.environ | {"NORTHSEA_P2H_CACHE": str(cache), "PYTHONPATH": str(checkout)}
    command = [sys.executable, *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as log:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(command, cwd=checkout, env=environment, stdout=log, stderr=log)
        ending = threading.Thread(target=process.wait)  # waiting with a time limit would poll
        ending.start()
        workers, polls = 0, count()
        while memory and ending.is_alive():
            # Reading the workers' pages at every poll would take a core from the run itself.
            workers = workers if next(polls) % 10 else _workers_bytes(process)
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss + workers)
            ending.join(0.05)
        ending.join()
        seconds = time.perf_counter() - start
        if process.returncode:
            log.seek(0)
            raise SystemExit(f"{' '.join(command)} failed:\n{log.read()}")
    return Usage(seconds, peak / 1e6)


def _workers_bytes(process: psutil.Process) -> int:
    """Forked workers share most pages with their parent, so only their own are added."""
    try:
        return sum(child.memory_full_info().uss for child in process.children(recursive=True))
    except psutil.Error:
        return 0
