"""Cutting a record into reads that follow the files' chunks, and reading them as clean speeds."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product
from pathlib import Path
from typing import Self

import numpy as np

from northsea_p2h.common.jit import jit
from northsea_p2h.common.units import Floats, Ints
from northsea_p2h.data.hourly.fields import WindVariable
from northsea_p2h.data.hourly.record import HourlyRecord
from northsea_p2h.data.metadata import Role
from northsea_p2h.data.netcdf.chunks import OpenFile
from northsea_p2h.data.netcdf.grid import Window
from northsea_p2h.data.netcdf.values import take
from northsea_p2h.data.units import FASTEST_M_S

BLOCK_VALUES = 2_000_000
"""Small enough to stay in the processor's cache between reading and counting."""
_LEAST_STEPS = 16
_MOST_OPEN_FILES = 4


@dataclass(frozen=True)
class Block:
    """Some time steps: their places in the record, and in each field that holds them."""

    steps: Ints
    sources: tuple[tuple[WindVariable, Ints], ...]


@dataclass(frozen=True)
class Tile:
    """A window at some heights, with the blocks that together hold each of its steps once."""

    window: Window
    heights_m: tuple[float, ...]
    blocks: tuple[Block, ...]
    zero_is_missing: bool

    @property
    def shape(self) -> tuple[int, int, int]:
        return (len(self.heights_m), *self.window.shape)


def plan(record: HourlyRecord, heights_m: tuple[float, ...], window: Window) -> Iterator[Tile]:
    """Tiles that cover the window. No chunk of the leading file is unpacked twice."""
    stacks = defaultdict(list)
    for height_m in heights_m:
        stacks[record.levels[height_m]].append(height_m)
    for fields, heights in stacks.items():
        runs = _runs(record, fields)
        lead = max(runs, key=lambda run: len(run.steps))
        blocks: dict[int, tuple[Block, ...]] = {}
        for part, cells in _windows(lead, window, len(heights)):
            values = cells * len(heights)
            if values not in blocks:
                blocks[values] = tuple(block for run in runs for block in _cut(run, values))
            yield Tile(part, tuple(heights), blocks[values], record.zero_is_missing)


def _runs(record: HourlyRecord, fields: tuple[WindVariable, ...]) -> list[Block]:
    """The record's steps, grouped by the fields that hold them."""
    group = np.zeros(len(record.times), np.int64)
    groups: list[tuple[WindVariable, ...]] = [()]
    held = {}
    for field in fields:
        times, first = np.unique(record.field_times[field], return_index=True)
        steps = np.searchsorted(record.times, times)
        held[field] = steps, first
        before, inverse = np.unique(group[steps], return_inverse=True)
        group[steps] = len(groups) + inverse
        groups += [(*groups[number], field) for number in before]
    order = np.argsort(group, kind="stable")
    runs = []
    for steps in np.split(order, np.flatnonzero(np.diff(group[order])) + 1):
        members = groups[group[steps[0]]]
        roles = {field.role for field in members}
        if "speed" in roles or roles == {"u", "v"}:
            indexes = [held[f][1][np.searchsorted(held[f][0], steps)] for f in members]
            runs.append(
                _part(Block(steps, tuple(zip(members, indexes, strict=True))), indexes[0].argsort())
            )
    return sorted(runs, key=lambda run: run.steps.min())


def _part(block: Block, which: Ints | slice) -> Block:
    return Block(block.steps[which], tuple((f, index[which]) for f, index in block.sources))


def _pieces(index: Ints, size: int) -> list[slice]:
    """Cut wherever the file's index passes a multiple of `size`."""
    edges = [0, *(np.flatnonzero(np.diff(index // size)) + 1).tolist(), len(index)]
    return [slice(start, stop) for start, stop in pairwise(edges)]


def _cut(run: Block, values_per_step: int) -> list[Block]:
    field, index = run.sources[0]
    wanted = max(BLOCK_VALUES // values_per_step, 1)
    wanted = max(wanted, min(_LEAST_STEPS, 8 * BLOCK_VALUES // values_per_step))
    size = max(wanted // field.chunk[0], 1) * field.chunk[0]
    return [_part(run, piece) for piece in _pieces(index, size)]


def _span(index: Ints) -> int:
    return int(np.ptp(index)) + 1


def _windows(run: Block, window: Window, levels: int) -> Iterator[tuple[Window, int]]:
    """Parts of the window made of whole chunks, each with the number of cells read for it."""
    field = run.sources[0][0]
    rows = field.placement.rows[window.slices[0]]
    columns = field.placement.columns[window.slices[1]]
    steps, height, width = field.chunk
    # With 100 steps a read, the counts of a cell are fetched from memory seldom enough. Short
    # files get wider windows, as each window opens every file.
    steps = max(steps, min(max(len(run.steps), _LEAST_STEPS), 100))
    cells = max(BLOCK_VALUES // (steps * levels), 1)
    width *= max(cells // (min(height, _span(rows)) * width), 1)
    if _span(columns) * min(height, _span(rows)) <= cells:
        width = int(columns.max()) + 1
    height *= max(cells // (min(width, _span(columns)) * height), 1)
    for down, across in product(_pieces(rows, height), _pieces(columns, width)):
        top, left = window.top, window.left
        part = Window(top + down.start, top + down.stop, left + across.start, left + across.stop)
        yield part, _span(rows[down]) * _span(columns[across])


class Reader:
    """Reads the blocks of a tile, and keeps the last few files open."""

    def __init__(self, tile: Tile) -> None:
        self._tile = tile
        self._open: dict[Path, OpenFile] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for file in self._open.values():
            file.close()

    def speeds(self, block: Block) -> Floats:
        """Float32 in m/s on (step, height, row, column), with NaN where there is no valid value.

        Of fields that overlap, later ones only fill the gaps of earlier ones.
        """
        sources: dict[Role, list[tuple[WindVariable, Ints]]] = {"speed": [], "u": [], "v": []}
        for source in block.sources:
            sources[source[0].role].append(source)
        us, vs = sources["u"], sources["v"]
        options = [[speed] for speed in sources["speed"]]
        if us and vs:
            options += [
                [us[min(i, len(us) - 1)], vs[min(i, len(vs) - 1)]]
                for i in range(max(len(us), len(vs)))
            ]
        result = self._speeds(options[0])
        for option in options[1:]:
            gaps = np.isnan(result)
            if not gaps.any():
                break
            np.copyto(result, self._speeds(option), where=gaps)
        return result

    def _speeds(self, sources: list[tuple[WindVariable, Ints]]) -> Floats:
        speeds, *other = (self._values(*source) for source in sources)
        if other:
            _combine(speeds.reshape(-1), other[0].reshape(-1))
        _mask(speeds.reshape(-1), np.float32(1e-6 if self._tile.zero_is_missing else 0))
        return speeds

    def _values(self, field: WindVariable, steps: Ints) -> Floats:
        place, (rows, columns) = field.placement, self._tile.window.slices
        levels = np.array([field.levels.heights_m.index(h) for h in self._tile.heights_m])
        picks = (
            (field.time_dim, steps),
            (field.levels.dim, levels),
            (place.y_dim, place.rows[rows]),
            (place.x_dim, place.columns[columns]),
        )
        if field.path not in self._open and len(self._open) >= _MOST_OPEN_FILES:
            self._open.pop(next(iter(self._open))).close()
        file = self._open.setdefault(field.path, OpenFile(field.path))
        stored = take(partial(file.read, field.name), field.dims, picks, field.fixed)
        return field.encoding.decode(stored, np.float32)


@jit
def _combine(u: Floats, v: Floats) -> None:
    """Overwrite `u` with the speed."""
    for i in range(u.size):
        u[i] = math.sqrt(u[i] * u[i] + v[i] * v[i])


@jit
def _mask(speeds: Floats, slowest: np.float32) -> None:
    for i in range(speeds.size):
        valid = (speeds[i] >= slowest) & (speeds[i] <= np.float32(FASTEST_M_S))
        speeds[i] = speeds[i] if valid else np.float32(np.nan)
