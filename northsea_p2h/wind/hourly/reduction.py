"""Streaming a record into classes of speed, on this machine's threads or on a dask cluster."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from northsea_p2h.common.parallel import parallel_map
from northsea_p2h.common.progress import task
from northsea_p2h.common.units import Ints
from northsea_p2h.data.hourly.blocks import Block, Reader, Tile, plan
from northsea_p2h.data.hourly.record import HourlyRecord
from northsea_p2h.data.netcdf.grid import Window
from northsea_p2h.data.netcdf.times import months
from northsea_p2h.wind.hourly import histogram

# A job reads at least this much, so that its result is small beside its input.
JOB_STEPS = 2000
JOB_VALUES = 20_000_000
_MOST_THREADS = 16
_THREADS_BUDGET_BYTES = 5e8

Counts = tuple[Ints, Ints]
"""Classes on (height, row, column, class), and the number of valid values in each month."""


@dataclass(frozen=True)
class _Job:
    tile: Tile
    months: tuple[Ints, ...]
    bits: int

    @property
    def values(self) -> int:
        return math.prod(self.tile.shape) * sum(len(block.steps) for block in self.tile.blocks)


def reduce_record(
    record: HourlyRecord, heights_m: tuple[float, ...], window: Window, bits: int
) -> Counts:
    """Read every value once. Results are added as they arrive, so memory stays level."""
    jobs = list(_jobs(record, heights_m, window, bits))
    classes = np.zeros((len(heights_m), *window.shape, histogram.class_count(bits)), np.int64)
    by_month = np.zeros(12, np.int64)
    largest = max(math.prod(job.tile.shape) * histogram.class_count(bits) * 8 for job in jobs)
    threads = int(np.clip(_THREADS_BUDGET_BYTES // largest, 2, _MOST_THREADS))
    results = parallel_map(_count, jobs, most_workers=threads, remote=True)
    with task("Reducing hourly wind", sum(job.values for job in jobs)) as advance:
        for job, (levels, valid) in zip(jobs, results, strict=True):
            for height_m, level in zip(job.tile.heights_m, levels, strict=True):
                classes[heights_m.index(height_m)][job.tile.window.within(window)] += level
            by_month += valid
            advance(job.values)
    return classes, by_month


def _jobs(
    record: HourlyRecord, heights_m: tuple[float, ...], window: Window, bits: int
) -> Iterator[_Job]:
    month = months(record.times).astype(np.int8)
    for tile in plan(record, heights_m, window):
        least = max(JOB_STEPS, JOB_VALUES // math.prod(tile.shape))
        size = math.ceil(len(record.times) / max(len(record.times) // least, 1))
        batches: dict[int, list[Block]] = {}
        done = 0
        for block in tile.blocks:
            batches.setdefault((done + len(block.steps) // 2) // size, []).append(block)
            done += len(block.steps)
        for blocks in batches.values():
            own = tuple(month[block.steps] for block in blocks)
            yield _Job(replace(tile, blocks=tuple(blocks)), own, bits)


def _count(job: _Job) -> Counts:
    """Has no side effects, so a cluster may run it again after losing a worker."""
    cells = math.prod(job.tile.shape)
    classes = np.zeros((cells, histogram.class_count(job.bits)), np.int64)
    by_month = np.zeros(12, np.int64)
    with Reader(job.tile) as reader:
        for block, month in zip(job.tile.blocks, job.months, strict=True):
            valid = np.zeros(len(month), np.int64)
            histogram.count_speeds(
                reader.speeds(block).reshape(-1, cells), job.bits, classes, valid
            )
            np.add.at(by_month, month, valid)
    return classes.reshape(*job.tile.shape, -1), by_month
