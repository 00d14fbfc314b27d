"""One wind variable of one file, as its header describes it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import xarray as xr

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.netcdf import accessing, open_raw
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.metadata import Role
from northsea_p2h.data.netcdf.axes import GridReader, Placement
from northsea_p2h.data.netcdf.grid import SourceGrid
from northsea_p2h.data.netcdf.times import Times, read_times, time_variable, year_days
from northsea_p2h.data.netcdf.values import Encoding, read_encoding
from northsea_p2h.data.netcdf.variables import Levels, read_levels, wind_variables
from northsea_p2h.data.units import SPEED


@dataclass(frozen=True)
class Options:
    """What the user says about the files, where they say too little themselves."""

    height_m: float | None = None
    variable: str | None = None
    unit: str | None = None
    crs: str | None = None
    nodata: float | None = None


@dataclass(frozen=True, eq=False)
class WindVariable:
    """All that is needed to read the variable. Small, as it travels to the workers."""

    path: Path
    name: str
    role: Role
    dims: tuple[str, ...]
    levels: Levels
    time_dim: str | None
    placement: Placement
    fixed: dict[str, int]
    """The index along each other dimension."""
    encoding: Encoding
    """Gives m/s."""
    chunk: tuple[int, int, int]
    """The steps, rows and columns that are stored together."""


class HeaderReader:
    """Reads the fields of file after file, and checks that they share a grid."""

    def __init__(self, options: Options, notes: Notes) -> None:
        self._options, self._notes = options, notes
        self._grids = GridReader(options.crs, notes)
        self._same: set[SourceGrid] = set()
        self.first: tuple[SourceGrid, Path] | None = None
        self.names: dict[str, None] = {}
        """Every variable that was seen, wind or not."""
        self.refusals: dict[str, InputError] = {}
        """Wind variables that can't be used, such as those on pressure levels."""
        self.year_days = 365.0

    def read(self, path: Path) -> dict[WindVariable, Times]:
        found: dict[WindVariable, Times] = {}
        times: dict[str, Times] = {}
        with accessing(path), open_raw(path) as dataset:
            self.names |= {str(name): None for name, v in dataset.data_vars.items() if v.ndim}
            roles = wind_variables(dataset, self._options.variable, path)
            levels = {name: read_levels(dataset, name) for name in roles}
            for name, role in roles.items():
                if levels[name].is_pressure and not self._takes_pressure(name, levels, path):
                    continue
                clock = time_variable(dataset, name)
                if clock is None:
                    self.refusals[name] = InputError(
                        f"{path}: '{name}' has no time axis with dates, as in 'hours since "
                        "2000-01-01'. Add one, or give a map of mean speed in a scenario."
                    )
                    continue
                if dataset.variables[name].size == 0:
                    raise InputError(f"{path}: '{name}' is empty. Download or write it again.")
                if clock not in times:
                    times[clock] = read_times(dataset.variables[clock], path)
                    self.year_days = min(self.year_days, year_days(dataset.variables[clock]))
                time_dim = next(map(str, dataset.variables[clock].dims), None)
                for field in self._fields(dataset, name, role, levels[name], time_dim, path):
                    found[field] = times[clock]
        return found

    def _takes_pressure(self, name: str, levels: dict[str, Levels], path: Path) -> bool:
        """Only if the file has no other wind, and the user gives the level's height."""
        height_m = self._options.height_m
        if height_m and all(other.is_pressure for other in levels.values()):
            self._notes.warn(f"The wind is on a pressure level, and was taken for {height_m:g} m.")
            return True
        self.refusals[name] = InputError(
            f"{path}: '{name}' is on a pressure level, not at a height above the sea. Download "
            "wind at a height in metres, such as ERA5's u100 and v100."
        )
        return False

    def _fields(
        self,
        dataset: xr.Dataset,
        name: str,
        role: Role,
        levels: Levels,
        time_dim: str | None,
        path: Path,
    ) -> Iterator[WindVariable]:
        variable = dataset.variables[name]
        grid, placement = self._grids.read(dataset, name, time_dim, path)
        axes = (time_dim, placement.y_dim, placement.x_dim)
        others = {str(d): n for d, n in variable.sizes.items() if d not in (*axes, levels.dim)}
        extra = [dim for dim, size in others.items() if size > 1 and dim != "expver"]
        if extra:
            remedy = (
                "Select one value of it, or give it as heights in metres."
                if grid.is_placed
                else "Add longitudes and latitudes, or coordinates x and y with crs (--crs)."
            )
            self.refusals[name] = InputError(
                f"{path}: '{name}' varies along '{extra[0]}', which is not known as time, height "
                f"or place. {remedy}"
            )
            return
        self._require_same(grid, path)
        in_file = str(variable.attrs.get("units", "")).strip() or None
        unit = SPEED.chosen(self._options.unit, in_file, self._notes)
        factor = SPEED.factor(unit, f"{path}, variable '{name}'", "`unit` (--unit)")
        if unit is None:
            self._notes.remark(f"'{name}' states no unit; m/s was assumed. Else set unit.")
        elif factor != 1:
            self._notes.remark(f"Speeds were converted from {unit} to m/s.")
        encoding = _speed_encoding(variable, factor, self._options.nodata)
        sizes = variable.encoding.get("chunksizes") or variable.encoding.get("chunks")
        sizes = sizes or (*[1] * (variable.ndim - 1), *variable.shape[-1:])
        steps, rows, columns = (
            dict(zip(variable.dims, sizes, strict=False)).get(d, 1) for d in axes
        )
        # ERA5 keeps final and preliminary data side by side, each empty where the other is not.
        versions = [0]
        if others.get("expver", 1) > 1:
            versions = dataset["expver"].values.argsort().tolist()
            self._notes.remark("Final and preliminary ERA5 data (expver) were merged.")
        for version in versions:
            fixed = {dim: version if dim == "expver" else 0 for dim in others}
            yield WindVariable(
                path,
                name,
                role,
                tuple(map(str, variable.dims)),
                levels,
                time_dim,
                placement,
                fixed,
                encoding,
                (steps, rows, columns),
            )

    def _require_same(self, grid: SourceGrid, path: Path) -> None:
        self.first = self.first or (grid, path)
        first, first_path = self.first
        if grid is not first and grid not in self._same and not first.same_as(grid):
            ours, theirs = (
                f"{g.shape[1]} × {g.shape[0]}, {g.facts()['extent']}" for g in (grid, first)
            )
            raise InputError(
                f"{path}: its grid ({ours}) differs from that of {first_path.name} ({theirs}). "
                "Give the files of one grid together; in a scenario, one [[wind]] entry a grid."
            )
        self._same.add(grid)


def _speed_encoding(variable: xr.Variable, to_m_s: float, nodata: float | None) -> Encoding:
    own = read_encoding(variable)
    missing = list(own.missing)
    if 0.1 < to_m_s < 1 and own.scale == 1:  # in knots or km/h, these would pass for a storm
        missing += [-99, 99, -99.9, 99.9]
    if nodata:  # as it is stored, or as it shows once unpacked
        packed = variable.dtype.kind in "iu"
        missing += [nodata, round((nodata - own.offset) / own.scale)] if packed else [nodata]

    def matters(stored: float) -> bool:
        """A huge number needs no search of its own: it fails the test of a plausible speed."""
        return abs(stored * own.scale) < 1e6

    return replace(
        own,
        scale=own.scale * to_m_s,
        offset=own.offset * to_m_s,
        missing=tuple(set(filter(matters, missing))),
        valid=own.valid if any(map(matters, own.valid)) else (-np.inf, np.inf),
    )
