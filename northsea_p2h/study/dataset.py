"""The maps of a run as one CF dataset, and the sea that such a dataset holds."""

from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import xarray as xr

from northsea_p2h._version import __version__
from northsea_p2h.common.parallel import parallel_map
from northsea_p2h.scenario import FORMAT_VERSION
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.grid import Grid
from northsea_p2h.sea.sea import InputMap, Sea
from northsea_p2h.study.case_maps import MapLabel, case_maps
from northsea_p2h.study.option_results import map_variable
from northsea_p2h.study.study import Study
from northsea_p2h.wind.weibull import Resource

EXCLUDED = "excluded_"
FLAT_SEA = "flat wake loss, no wakes between farms"
"""The state of the sea of a run with no build-out."""


def build_dataset(study: Study, more: Mapping[str, Mapping[str, xr.DataArray]]) -> xr.Dataset:
    """Each variable's `group` attribute says what kind of map it is."""
    costs, yields = parallel_map(lambda maps_of: maps_of(study), (_costs, _yields))
    groups = {
        "inputs": _inputs(study),
        "fields": {
            n: map_variable(f.values, f.long_name, f.units) for n, f in study.sea.fields.items()
        },
        "exclusions": {
            EXCLUDED + name: map_variable(mask.astype(np.int8), f"Excluded: {name}", "1")
            for name, mask in study.sea.excluded.items()
        },
        "layout": _layout(study),
        "costs": costs,
        "yields": yields,
        **more,
    }
    dataset = _axes(study).assign_attrs(_attributes(study))
    for group, variables in groups.items():
        for name, variable in variables.items():
            dataset[name] = variable.assign_attrs(group=group)
            dataset[name].encoding["grid_mapping"] = "crs"
    year = dataset["year"].astype(np.int32).assign_attrs(long_name="Year of the costs")
    if "configuration" in dataset.coords:
        dataset["configuration"].attrs["long_name"] = "Supply chain of the hydrogen"
    return dataset.assign_coords(year=year)


def grid_of(dataset: xr.Dataset) -> Grid:
    west_m, cell_m, _, north_m, _, _ = map(float, dataset["crs"].attrs["GeoTransform"].split())
    crs = dataset.attrs["crs"]
    return Grid(crs, west_m, north_m, cell_m, dataset.sizes["y"], dataset.sizes["x"])


def sea_of(dataset: xr.Dataset, layers: Mapping[str, gpd.GeoDataFrame]) -> Sea:
    def group(name: str) -> dict[str, xr.DataArray]:
        return {str(n): v for n, v in dataset.data_vars.items() if v.attrs.get("group") == name}

    area = Area(grid_of(dataset), layers["borders"], layers["land"], dataset["country"].values)
    wind = Resource(
        *(dataset[n].values for n in ("capacity_factor", "wind_speed_m_s", "weibull_k"))
    )
    excluded = {n.removeprefix(EXCLUDED): v.values > 0 for n, v in group("exclusions").items()}
    fields = {n: InputMap(v.values, v.long_name, v.units) for n, v in group("fields").items()}
    return Sea(area, dataset["depth_m"].values, wind, excluded, layers["landing_points"], fields)


def _inputs(study: Study) -> dict[str, xr.DataArray]:
    sea, hub = study.sea, f"{study.turbine.hub_height_m:g} m"
    export_km = study.exports_in(study.years[-1]).km
    described = {
        "depth_m": (sea.depth_m, "Water depth", "m"),
        "wind_speed_m_s": (sea.wind.mean_speed_m_s, f"Mean wind speed at {hub}", "m s-1"),
        "weibull_k": (sea.wind.weibull_k, "Weibull shape of the wind", "1"),
        "capacity_factor": (sea.wind.capacity_factor, "Gross capacity factor", "1"),
        "distance_km": (study.cluster_map(export_km), "Export distance", "km"),
    }
    maps = {n: map_variable(v.astype(np.float32), *words) for n, (v, *words) in described.items()}
    maps["depth_m"].attrs["standard_name"] = "sea_floor_depth_below_sea_surface"
    maps["capacity_factor"].attrs["comment"] = "Before losses and the set's yield trend"
    return maps


def _layout(study: Study) -> dict[str, xr.DataArray]:
    area, plan = study.sea.area, study.plan
    country = map_variable(area.country, "Country; -1 outside the study area", "1")
    country.attrs["flag_values"] = np.arange(len(area.countries), dtype=area.country.dtype)
    country.attrs["flag_meanings"] = " ".join("_".join(c.split()) for c in area.countries)
    farm, cluster = (study.cell_map(ids, -1, np.int32) for ids in (plan.farm, plan.cluster))
    return {
        "eligible": map_variable(study.sea.eligible.astype(np.int8), "Holds a turbine", "1"),
        "country": country,
        "farm_id": map_variable(farm, "Farm; -1 for none", "1"),
        "cluster_id": map_variable(cluster, "Cluster; -1 for none", "1"),
    }


def _costs(study: Study) -> dict[str, xr.DataArray]:
    unit = study.assumptions.currency.unit
    return case_maps(
        study,
        {case: found.cell_cost for case, found in study.results.items()},
        MapLabel("lcoh", "Levelized cost of hydrogen", unit("hydrogen")),
        MapLabel("lcoe", "Levelized cost of electricity", unit("electricity")),
    )


def _yields(study: Study) -> dict[str, xr.DataArray]:
    mapped_per_unit = dict.fromkeys(study.hydrogen_configurations, 1e-3)  # t, not kg
    return case_maps(
        study,
        {c: found.cell_output * mapped_per_unit.get(c[0], 1) for c, found in study.results.items()},
        MapLabel("hydrogen_t", "Hydrogen delivered from each cell", "t/year"),
        MapLabel("electricity_mwh", "Electricity delivered from each cell", "MWh/year"),
    )


def _axes(study: Study) -> xr.Dataset:
    import rioxarray  # noqa: F401 (slow to import; it adds the accessor `rio`)

    grid, hydrogen = study.sea.grid, study.hydrogen_configurations
    labels = {"configuration": list(hydrogen)} if hydrogen else {}
    axes = xr.Dataset(coords={**labels, "year": list(study.years), "y": grid.y_m, "x": grid.x_m})
    axes = axes.rio.write_crs(grid.crs, "crs").rio.write_transform(grid.transform, "crs")
    axes = axes.rio.write_coordinate_system()
    for name in ("y", "x"):
        axes[name].attrs["units"] = "m"
    return xr.Dataset(coords=axes.coords).assign_coords(crs=axes["crs"].astype(np.int32))


def _attributes(study: Study) -> dict[str, object]:
    assumptions = study.assumptions
    return {
        "Conventions": "CF-1.10",
        "title": study.scenario.name,
        "source": f"northsea-p2h {__version__}",
        "history": "Made by northsea-p2h run; provenance.json has its scenario and inputs",
        "format_version": FORMAT_VERSION,
        "assumptions": assumptions.name,
        "price_year": assumptions.price_year,
        "prices": assumptions.model().finance.prices,
        "currency": assumptions.currency.code,
        **assumptions.currency.stamps,
        "wake_model": "regional" if assumptions.model().regional_wakes else "flat",
        "sea_state": study.build_out.label(study.years[-1]) if study.build_out else FLAT_SEA,
        "turbine_mw": float(study.turbine.rating_mw),
        "crs": study.sea.grid.crs,
    }
