"""The series of one place in a NetCDF file."""

from pathlib import Path

import numpy as np
import pandas as pd

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.netcdf import accessing, open_raw
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.metadata import twin
from northsea_p2h.data.netcdf.times import read_times, time_variable
from northsea_p2h.data.netcdf.values import read_values
from northsea_p2h.data.netcdf.variables import read_levels, wind_variables
from northsea_p2h.data.tables.columns import Kind, chosen, remoteness


def read_point(
    path: Path, wanted: str | None, kind: Kind, near_m: float, notes: Notes
) -> tuple[pd.Series, str, str | None, float | None]:
    """The values, their name, their unit and their height. Of wind, the nearest to `near_m`."""
    with accessing(path), open_raw(path) as dataset:
        roles = wind_variables(dataset, wanted, path) if kind == "wind" else {}
        names = [name for name, role in roles.items() if role != "v"] or list(roles)
        if not names:
            everything = {str(name): None for name, v in dataset.data_vars.items() if v.ndim}
            names = [chosen(path, dict(everything), wanted, kind, near_m)]
        levels = {name: read_levels(dataset, name) for name in (*names, *roles)}
        options = [
            (name, index, height_m)
            for name in names
            for index, height_m in enumerate(levels[name].heights_m or (None,))
        ]
        name, level, height_m = min(
            options, key=lambda o: (levels[o[0]].is_pressure, remoteness(o[2], near_m))
        )
        if kind == "wind" and levels[name].is_pressure:
            notes.warn(f"'{name}' is on a pressure level, not at a height above the sea.")
        if kind == "wind" and levels[name].conflict:
            notes.warn(levels[name].conflict)
        variable, clock = dataset.variables[name], time_variable(dataset, name)
        if clock is None or not dataset.variables[clock].ndim:
            raise InputError(f"{path}: '{name}' has no dates. Give a series over time.")
        times = read_times(dataset.variables[clock], path)
        steps = (str(dataset.variables[clock].dims[0]), np.arange(len(times)))
        sizes = {str(dim): size for dim, size in variable.sizes.items() if dim != steps[0]}
        point = {d: level if d == levels[name].dim else n // 2 for d, n in sizes.items()}
        if any(size > 1 for dim, size in sizes.items() if dim != levels[name].dim):
            notes.warn("The file has several places. The one at the centre of its grid was read.")
        values = read_values(variable, [steps], point)
        if roles.get(name, "speed") != "speed":
            twins = [
                other
                for other, role in roles.items()
                if role == "v"
                and other != name
                and levels[other].heights_m == levels[name].heights_m
                and levels[other].is_pressure == levels[name].is_pressure
            ]
            if not twins:
                raise InputError(f"{path}: '{name}' lacks its other component. Name both as 'u,v'.")
            other = max(twins, key=lambda other: twin(other) == twin(name))
            values = np.hypot(values, read_values(dataset.variables[other], [steps], point))
            name = f"{name},{other}"
    index = pd.DatetimeIndex(times, tz="UTC")
    return pd.Series(values, index), name, variable.attrs.get("units"), height_m
