"""The wind climate of a record: reduced once, cached, and good for any turbine and hub height."""

import json
import math
from dataclasses import asdict, astuple, dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from northsea_p2h.common import cache
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Ints
from northsea_p2h.data.hourly.fields import Options
from northsea_p2h.data.hourly.files import identity
from northsea_p2h.data.hourly.record import HourlyRecord, name_of, scan
from northsea_p2h.data.netcdf.grid import SourceGrid, Window
from northsea_p2h.data.netcdf.times import check_climate
from northsea_p2h.wind.hourly import histogram
from northsea_p2h.wind.hourly.reduction import reduce_record

_KIND = "wind-climates"
_FORMAT = 2
_HIGHEST_HUB_M = 250.0
_MARGIN_CELLS = 2
_MOST_BYTES = 8e9
_GRID_ARRAYS = ("y", "x", "lon", "lat")


@dataclass(frozen=True)
class Climate:
    """Classes of speed on (height, row, column, class), in a window of the record's grid."""

    window: Window
    heights_m: tuple[float, ...]
    classes: Ints
    bits: int
    steps: int


class _Collected(Notes):
    """Notes that are kept for the cache, and logged only when they are passed on."""

    def warn(self, text: str) -> None:
        self.warnings.append(text)


class ClimateSource:
    """Hourly files. They are opened only for what the cache doesn't hold."""

    def __init__(self, paths: list[Path], options: Options, notes: Notes) -> None:
        self.name = name_of(paths)
        self._paths, self._options, self._notes = paths, options, notes
        self._key = cache.content_key(_FORMAT, identity(paths), options)
        stored = cache.cached(_KIND, self._key, self._survey)
        self._about = about = json.loads(str(stored["about"]))
        arrays = {name: stored[name] for name in _GRID_ARRAYS}
        self.grid = SourceGrid(
            tuple(about["dims"]), crs=about["crs"], lone_cell=about["lone_cell"], **arrays
        )
        notes.facts |= about["notes"]["facts"]
        for remark in about["notes"]["remarks"]:
            notes.remark(remark)
        for warning in about["notes"]["warnings"]:
            notes.warn(warning)

    @cached_property
    def _scanned(self) -> tuple[HourlyRecord, Notes]:
        notes = _Collected()
        return scan(self._paths, self._options, notes), notes

    def _survey(self) -> cache.Arrays:
        record, notes = self._scanned
        if len(record.times) > histogram.MOST_STEPS:
            raise InputError(
                f"{self.name}: {len(record.times):,} time steps are more than the "
                f"{histogram.MOST_STEPS:,} that can be counted. Average them to ten minutes."
            )
        grid = record.grid
        about = {
            "dims": grid.dims,
            "crs": grid.crs,
            "lone_cell": grid.lone_cell,
            "heights_m": list(record.levels),
            "steps": len(record.times),
            "days": record.days,
            "notes": asdict(notes),
        }
        return {"about": json.dumps(about), **{name: getattr(grid, name) for name in _GRID_ARRAYS}}

    def climate(self, window: Window, hub_height_m: float) -> Climate:
        """The climate in `window`, at every height that a hub is likely to need."""
        every = self._about["heights_m"]
        highest = int(np.searchsorted(every, max(hub_height_m, _HIGHEST_HUB_M)))
        heights_m = tuple(every[: highest + 1])
        # By the whole grid, so that a cell's result doesn't depend on the window.
        bits = histogram.width_bits(math.prod(self.grid.shape) * len(every))
        outer, stored = self._counts(window, heights_m, bits)
        steps = self._about["steps"]
        if stored["by_month"].any():
            check_climate(self._about["days"], stored["by_month"], self._notes)
        classes = stored["classes"][(slice(None), *window.within(outer))]
        return Climate(window, heights_m, classes, bits, steps)

    def _counts(
        self, window: Window, heights_m: tuple[float, ...], bits: int
    ) -> tuple[Window, cache.Arrays]:
        """Any cached window that holds this one, or else a new one."""
        index_key = cache.content_key(self._key, heights_m)
        index = cache.load(_KIND, index_key)
        known = [Window(*edges) for edges in index["windows"].tolist()] if index else []
        for outer in sorted(known, key=lambda outer: math.prod(outer.shape)):
            if outer.holds(window) and (
                stored := cache.load(_KIND, cache.content_key(index_key, outer))
            ):
                return outer, stored
        # Another turbine stands on a slightly different grid; the margin lets it use this entry.
        rows, columns = self.grid.shape
        outer = Window(
            max(window.top - _MARGIN_CELLS, 0),
            min(window.bottom + _MARGIN_CELLS, rows),
            max(window.left - _MARGIN_CELLS, 0),
            min(window.right + _MARGIN_CELLS, columns),
        )
        size = math.prod(outer.shape) * len(heights_m) * histogram.class_count(bits) * 8
        if size > _MOST_BYTES:
            raise InputError(
                f"{self.name}: the climate of {math.prod(outer.shape):,} cells at {len(heights_m)} "
                f"heights would take {size / 1e9:.0f} GB. Choose one height with height_m "
                "(--height), or a smaller area."
            )
        classes, by_month = reduce_record(self._scanned[0], heights_m, outer, bits)
        stored = {"classes": classes, "by_month": by_month}
        cache.store(_KIND, cache.content_key(index_key, outer), stored)
        windows = [astuple(each) for each in {*known, outer}]
        cache.store(_KIND, index_key, {"windows": np.array(windows)})
        return outer, stored
