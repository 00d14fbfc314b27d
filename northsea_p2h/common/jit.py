"""Compilation with numba, which is imported only once a compiled function is called."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

_undeclared: list[tuple[Callable[..., Any], Callable[..., Any]]] = []
_lock = threading.Lock()


def jit(function: F) -> F:
    """Compile on first use, without the GIL, and keep the result on disk where that is possible.

    A damaged entry or a full disk costs a compilation, where numba alone would raise.
    """
    on_disk = True

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        nonlocal on_disk
        if on_disk:
            try:
                return _compiled(function, True)(*args, **kwargs)
            except Exception:  # a fault of the function's own is raised again below
                on_disk = False
                with suppress(Exception):
                    _compiled(function, True).recompile()  # this empties its entries
        return _compiled(function, False)(*args, **kwargs)

    _undeclared.append((call, function))
    return cast(F, call)


@cache
def _compiled(function: Callable[..., Any], on_disk: bool) -> Any:
    with _lock:
        import numba.extending

        while _undeclared:  # so that compiled functions can call each other
            call, plain = _undeclared.pop()
            numba.extending.overload(call, strict=False)(_always(plain))
        return numba.njit(nogil=True, cache=on_disk)(function)


def _always(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *args, **kwargs: function
