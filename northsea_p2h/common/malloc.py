"""Hints to glibc's allocator. With any other they do nothing."""

import ctypes
import sys
from contextlib import suppress

_SETTINGS = {"M_TRIM_THRESHOLD": (-1, 256), "M_TOP_PAD": (-2, 16), "M_MMAP_THRESHOLD": (-3, 32)}
"""For `mallopt`: each parameter's number, and its value in MiB."""


def reuse_freed_memory() -> None:
    """By default each large array gets fresh pages from the system, at a twentieth of a run."""
    for parameter, mebibytes in _SETTINGS.values():
        _call("mallopt", parameter, mebibytes << 20)


def return_freed_memory() -> None:
    """Before a fork, or the workers would copy each freed page as they use it again."""
    _call("malloc_trim", 0)


def _call(function: str, *arguments: int) -> None:
    if sys.platform == "linux":
        with suppress(AttributeError):
            getattr(ctypes.CDLL(None), function)(*arguments)
