"""What an option hands to the outputs, which store and show all of it without knowing it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import geopandas as gpd
import pandas as pd
import xarray as xr

from northsea_p2h.common.units import Floats


@dataclass(frozen=True)
class OptionResults:
    maps: Mapping[str, xr.DataArray] = field(default_factory=dict)
    """From `map_variable`. They go in results.nc, the GeoTIFFs, the figures and the report."""
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """Written to tables/<name>.csv, without the index."""
    layers: Mapping[str, gpd.GeoDataFrame] = field(default_factory=dict)
    """Written to clusters.gpkg."""
    summary: Mapping[str, Any] = field(default_factory=dict)
    """Goes in summary.json under the option's name."""
    findings: Sequence[str] = ()
    """Whole sentences for the end of a run and the head of the report."""


def map_variable(
    values: Floats,
    long_name: str,
    units: str,
    *,
    configurations: Sequence[str] | None = None,
    years: Sequence[int] | None = None,
    scale: Literal["sequential", "diverging"] = "sequential",
) -> xr.DataArray:
    """Maps on ([configuration], [year], y, x). The configurations must be hydrogen ones."""
    labels = {"configuration": configurations, "year": years}
    coords = {dim: list(given) for dim, given in labels.items() if given is not None}
    attrs = {"long_name": long_name, "units": units, "scale": scale}
    return xr.DataArray(values, coords, (*coords, "y", "x"), attrs=attrs)
