"""Values for each configuration and year, as the maps of results.nc."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np
import xarray as xr

from northsea_p2h.common.units import Floats, Values
from northsea_p2h.study.option_results import map_variable
from northsea_p2h.study.study import Study


class MapLabel(NamedTuple):
    name: str
    long_name: str
    units: str


def electricity_name(variable: str, configuration: str) -> str:
    """The plain name, such as `lcoe`, always means `hvdc`."""
    return variable if configuration == "hvdc" else f"{variable}_{configuration}"


def case_maps(
    study: Study,
    per_cell: Mapping[tuple[str, int], Values],
    hydrogen: MapLabel,
    electricity: MapLabel | None = None,
    scale: Literal["sequential", "diverging"] = "sequential",
) -> dict[str, xr.DataArray]:
    """One variable for all hydrogen configurations, and one for each that makes electricity."""
    names, years = (list(dict.fromkeys(labels)) for labels in zip(*per_cell, strict=True))
    grid, maps = study.sea.grid, {}

    def stack(some: list[str]) -> Floats:
        flat = np.full((len(some), len(years), grid.rows * grid.columns), np.nan, np.float32)
        for i, j in np.ndindex(flat.shape[:2]):
            flat[i, j, study.plan.cells] = per_cell[some[i], years[j]]
        return flat.reshape(*flat.shape[:2], *grid.shape)

    if gases := [name for name in names if name in study.hydrogen_configurations]:
        maps[hydrogen.name] = map_variable(
            stack(gases), *hydrogen[1:], configurations=gases, years=years, scale=scale
        )
    if electricity is not None:
        for name in (name for name in names if name not in gases):
            variable = map_variable(stack([name])[0], *electricity[1:], years=years, scale=scale)
            maps[electricity_name(electricity.name, name)] = variable.assign_attrs(
                quantity=electricity.name, chain=name
            )
    return maps
