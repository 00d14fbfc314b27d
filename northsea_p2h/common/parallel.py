"""The one way to work on several cores, or on a user's dask cluster."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from contextvars import Context, ContextVar, copy_context
from functools import partial
from importlib import import_module
from typing import Any, Literal, TypeVar

from northsea_p2h.common.cluster import on_cluster
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.malloc import return_freed_memory

Job = TypeVar("Job")
Result = TypeVar("Result")

_scheduler: ContextVar[str | None] = ContextVar("scheduler", default=None)
_inherited: list[Callable[[], Any]] = []
"""In a forked worker, the calls that it may be asked for. They needn't be pickled."""


def worker_count() -> int:
    """`NORTHSEA_P2H_WORKERS`, or else the cores that this process may use."""
    if given := os.environ.get("NORTHSEA_P2H_WORKERS"):
        if not given.isdecimal() or int(given) < 1:
            raise InputError(f"NORTHSEA_P2H_WORKERS={given}: give a whole number of 1 or more.")
        return int(given)
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


@contextmanager
def using_cluster(address: str | None) -> Iterator[None]:
    """Within the block, work that is marked `remote` goes to this dask scheduler, if any."""
    token = _scheduler.set(address or _scheduler.get())
    try:
        yield
    finally:
        _scheduler.reset(token)


def cluster_address() -> str | None:
    return _scheduler.get()


def parallel_map(
    work: Callable[[Job], Result],
    jobs: Iterable[Job],
    *,
    on: Literal["threads", "processes"] = "threads",
    most_workers: int | None = None,
    remote: bool = False,
) -> Iterator[Result]:
    """The result of each job, in the order of the jobs. Only a few are held at a time.

    Threads suit numpy, numba and GDAL, which release the GIL. Processes suit pure Python, and
    hand back nothing but their pickled result. They are forked, since spawned ones would run a
    user's script again; where forking is unsafe, the jobs run one by one. `remote` work must
    pickle, and goes to the cluster of `using_cluster` if there is one.
    """
    if remote and (address := cluster_address()):
        return _in_job_order(work, jobs, address)
    workers = min(worker_count(), most_workers or sys.maxsize)
    if isinstance(jobs, Sized):
        workers = min(workers, len(jobs))
    if workers <= 1 or (on == "processes" and not _can_fork()):
        return map(work, jobs)
    if on == "processes":
        return _on_processes([partial(work, job) for job in jobs], workers)
    calls = (partial(copy_context().run, work, job) for job in jobs)
    return _in_order(ThreadPoolExecutor(workers), calls, 2 * workers)


@contextmanager
def importing_meanwhile(modules: Sequence[str]) -> Iterator[None]:
    """Import modules on a spare core during the block, which must not fork or import them.

    Python's warnings are off, since both threads may change the filters that they share.
    """

    def load() -> None:
        for name in modules if worker_count() > 1 else ():
            import_module(name)

    with warnings.catch_warnings(action="ignore"), ThreadPoolExecutor(1) as pool:
        pool.submit(load)  # an import that fails does so again where it is needed
        yield


def _in_order(pool: Executor, calls: Iterable[Callable[[], Any]], ahead: int) -> Iterator[Any]:
    pending: deque[Future[Any]] = deque()
    try:
        for call in calls:
            pending.append(pool.submit(call))
            if len(pending) > ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _in_job_order(work: Callable[[Job], Any], jobs: Iterable[Job], address: str) -> Iterator[Any]:
    early: dict[int, Any] = {}
    due = 0
    for (index, _), result in on_cluster(partial(_numbered, work), enumerate(jobs), address):
        early[index] = result
        while due in early:
            yield early.pop(due)
            due += 1


def _numbered(work: Callable[[Job], Result], job: tuple[int, Job]) -> Result:
    return work(job[1])


def _can_fork() -> bool:
    return sys.platform == "linux" and not multiprocessing.current_process().daemon


def _on_processes(calls: Sequence[Callable[[], Any]], workers: int) -> Iterator[Any]:
    return_freed_memory()
    fork = multiprocessing.get_context("fork")
    pool = ProcessPoolExecutor(workers, fork, _start_worker, (calls,))
    try:
        yield from _in_order(pool, (partial(_call, i) for i in range(len(calls))), len(calls))
    except BrokenProcessPool as error:
        raise InputError(
            "A worker process was killed, most likely for lack of memory. Set "
            "NORTHSEA_P2H_WORKERS=1, or narrow grid.bounds."
        ) from error


def _start_worker(calls: Sequence[Callable[[], Any]]) -> None:
    _inherited[:] = calls
    gc.freeze()  # collections would walk all that the parent holds, and so copy its pages
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker that outlived a killed run would keep its output folder locked."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _call(index: int) -> Any:
    gc.collect()  # the last figure is a cycle, and holds its pixels
    return Context().run(_inherited[index])  # a fresh context has none of the parent's bars
