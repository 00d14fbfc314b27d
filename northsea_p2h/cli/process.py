"""The command line as a process of its own, which may be tuned as a user's script may not."""

import atexit
import ctypes
import gc
import os
import sys
from contextlib import suppress

from northsea_p2h.cli import main

_GLIBC_MALLOC = {"M_TRIM_THRESHOLD": (-1, 256), "M_TOP_PAD": (-2, 16), "M_MMAP_THRESHOLD": (-3, 32)}
"""For `mallopt`: each parameter's number, and its value in MiB."""


def start() -> None:
    """Run the command in `sys.argv`, and end the process."""
    gc.set_threshold(20_000)  # the libraries' many objects are no garbage, and slow to search
    _reuse_freed_memory()
    status: list[int] = []
    atexit.register(_leave, status)  # the libraries' handlers are added later, and so run first
    try:
        main()
    except SystemExit as end:
        status += [end.code] if isinstance(end.code, int) else []
        raise


def _reuse_freed_memory() -> None:
    """By default each large array gets fresh pages from the system, at a twentieth of a run."""
    if sys.platform == "linux":
        with suppress(AttributeError):  # another C library
            for parameter, mebibytes in _GLIBC_MALLOC.values():
                ctypes.CDLL(None).mallopt(parameter, mebibytes << 20)


def _leave(status: list[int]) -> None:
    """Every file is closed by now, and taking the modules apart would cost a third of a second."""
    if status:
        with suppress(OSError):  # Python itself reports an output that can't be written
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(status[0])
