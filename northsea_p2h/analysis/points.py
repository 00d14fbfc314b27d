"""What a run's maps hold at given points."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import geopandas as gpd
import numpy as np
import pandas as pd

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats
from northsea_p2h.data.gis.attributes import numbers, optional_field
from northsea_p2h.data.gis.placement import DEGREES
from northsea_p2h.data.gis.vectors import read_vector
from northsea_p2h.scenario.layers import Layer
from northsea_p2h.study.features import cost_name
from northsea_p2h.study.places import cells_at, exclusions_at
from northsea_p2h.study.run_data import RunData

Degrees: TypeAlias = float | Sequence[float] | Floats | pd.Series
Points: TypeAlias = pd.DataFrame | gpd.GeoSeries | str | Path
_MAPS = ("depth_m", "wind_speed_m_s", "capacity_factor", "distance_km", "cluster_id")


def values_at(run: RunData, lon: Degrees | Points, lat: Degrees | None) -> pd.DataFrame:
    """A row for each point. A table keeps its index and its own columns."""
    table = _table(lon) if lat is None else _pairs(lon, lat)
    east, north = _positions(table)
    label = optional_field(table, "name")
    names = list(table[label] if label else table.index) if len(table) > 1 else []
    sea = run.study.sea
    cells = cells_at(sea, east, north, names)
    found: dict[str, Any] = {
        "lon": east,
        "lat": north,
        "country": np.array(sea.area.countries)[sea.area.country.flat[cells]],
        **{name: run.dataset[name].values.flat[cells] for name in _MAPS},
        "excluded_by": [", ".join(exclusions_at(sea, cell)) for cell in cells],
    }
    for year in run.years if "wake_loss" in run.dataset else ():
        found[f"wake_loss_{year}"] = run.dataset["wake_loss"].sel(year=year).values.flat[cells]
    for case in run.summary["results"]:
        name, year = case["configuration"], case["year"]
        column = f"{cost_name(case['unit'])}_{name}_{year}"
        found[column] = run.cost_map(name, year).values.flat[cells]
    if taken := [by for by in found["excluded_by"] if by]:
        Notes().warn(
            f"{len(taken):,} of {cells.size:,} points have no cost, as they lie in an exclusion "
            f"({listing(sorted(set(taken)))}). `site` and [projects] price such places too."
        )
    own = {name: f"{name}_given" for name in found if name not in ("lon", "lat")}
    return table.rename(columns=own).assign(**found)


def _pairs(lon: Any, lat: Any) -> pd.DataFrame:
    try:
        east, north = np.broadcast_arrays(*(np.asarray(v, float).ravel() for v in (lon, lat)))
    except (TypeError, ValueError):
        raise InputError(
            "Give `lon` and `lat` as numbers or equally long lists, or give one table of points."
        ) from None
    index = lon.index if isinstance(lon, pd.Series) else None
    return pd.DataFrame({"lon": east, "lat": north}, index)


def _table(points: Any) -> pd.DataFrame:
    if isinstance(points, str | Path):
        return read_vector(Layer(path=Path(points)), DEGREES, Notes())
    if isinstance(points, gpd.GeoSeries):
        return gpd.GeoDataFrame(geometry=points)
    if not isinstance(points, pd.DataFrame):
        raise InputError("Give `lon` and `lat`, or a table with those two columns.")
    return points


def _positions(table: pd.DataFrame) -> tuple[Floats, Floats]:
    if isinstance(table, gpd.GeoDataFrame):
        if table.crs is None:
            raise InputError("The points have no CRS. Give them one with `set_crs`.")
        if not table.geom_type.eq("Point").all():
            raise InputError(
                "Not every geometry is a point. To price polygons, give them to `run` as "
                "`projects`."
            )
        points = table.geometry.to_crs(DEGREES)
        return points.x.to_numpy(), points.y.to_numpy()
    east = optional_field(table, "lon", "longitude", "long", "lng")
    north = optional_field(table, "lat", "latitude")
    if east is None or north is None:
        raise InputError(
            f"The table needs the columns lon and lat, and has {listing(table.columns) or 'none'}. "
            "Rename two."
        )
    origin = Path("the table of points")
    return numbers(table, east, origin), numbers(table, north, origin)
