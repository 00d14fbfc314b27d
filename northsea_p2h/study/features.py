"""The clusters of a run as tables and geometries."""

from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio.features
import shapely

from northsea_p2h.common.units import Mask
from northsea_p2h.economics.bill import product_of
from northsea_p2h.layout.plan import ClusterPlan
from northsea_p2h.layout.routes import ExportRoutes
from northsea_p2h.scenario import OTHER_FARMS
from northsea_p2h.sea.grid import Grid
from northsea_p2h.study.study import Study

_TO_COUNTRY = "km_to_"


def cost_name(unit: str) -> str:
    return "lcoh" if product_of(unit) == "hydrogen" else "lcoe"


def build_layers(study: Study, costs: pd.DataFrame) -> dict[str, gpd.GeoDataFrame]:
    """Routes and `build_order` are those of the last year's state of the sea."""
    sea, exports, sites = study.sea, study.exports_in(study.years[-1]), study.sites
    landings = sea.landing_points.iloc[exports.landing]
    table = pd.DataFrame(
        {
            "cluster_id": np.arange(exports.km.size),
            "country": np.array(sea.area.countries)[turbines_by_country(study).argmax(1)],
            "capacity_gw": sites.wind_mw / 1000,
            "turbines": sites.clusters.turbines,
            "depth_m": sites.total(sites.cells.depth_m) / sites.clusters.turbines,
            "platform_depth_m": sites.clusters.platform_depth_m,
            "wind_speed_m_s": sites.total(sea.wind.mean_speed_m_s.ravel()[study.plan.cells])
            / sites.clusters.turbines,
            "capacity_factor": sites.clusters.capacity_factor,
            "array_cable_km": sites.clusters.array_cable_km,
            "distance_km": exports.km,
            "landing_id": exports.landing,
            "landing_point": landings["name"].to_numpy(),
            "landing_country": landings["country"].to_numpy(),
        }
    )
    if study.build_out:
        table = table.join(study.build_out.state(study.years[-1]).columns)
        if study.build_out.is_limited:
            table = table.assign(nearest_km=study.exports.km, nearest_id=study.exports.landing)
    by_case = {
        f"{cost_name(str(unit))}_{name}_{year}": rows.set_index("cluster_id")["cost"]
        for (name, year, unit), rows in costs.groupby(["configuration", "year", "unit"], sort=False)
    }
    priced = table.join([exports.km_by_country.add_prefix(_TO_COUNTRY), pd.DataFrame(by_case)])
    route = ["cluster_id", "capacity_gw", "distance_km", "landing_point", "landing_country"]
    route += ["built"] if study.build_out else []
    landed_gw = table["capacity_gw"]
    if study.build_out and table["built"].any():
        landed_gw = landed_gw * table["built"]
    platforms = shapely.points(*sea.grid.centres_m(study.plan.platforms))
    crs = sea.grid.crs
    return {
        "clusters": gpd.GeoDataFrame(priced, geometry=_outlines(study), crs=crs),
        "platforms": gpd.GeoDataFrame(
            table[["cluster_id", "capacity_gw", "platform_depth_m"]], geometry=platforms, crs=crs
        ),
        "export_routes": gpd.GeoDataFrame(table[route], geometry=exports.lines, crs=crs),
        "landing_points": sea.landing_points.assign(
            capacity_gw=np.bincount(exports.landing, landed_gw, len(sea.landing_points))
        ),
        "borders": sea.area.borders,
        "land": sea.area.land,
        **({} if study.other_farms is None else {OTHER_FARMS: study.other_farms}),
    }


def turbines_by_country(study: Study, kept: Mask | bool = True) -> np.ndarray:
    """For each cluster (rows), how many of its turbines stand in each country."""
    area, plan = study.sea.area, study.plan
    shape = plan.platforms.size, len(area.countries)
    pairs = np.ravel_multi_index((plan.cluster, area.country.ravel()[plan.cells]), shape)
    pairs = pairs[np.broadcast_to(kept, pairs.shape)]
    return np.bincount(pairs, minlength=shape[0] * shape[1]).reshape(shape)


def plan_of(
    farm_id: np.ndarray, cluster_id: np.ndarray, grid: Grid, layers: Mapping[str, gpd.GeoDataFrame]
) -> tuple[ClusterPlan, ExportRoutes]:
    """The plan and routes that stored maps and layers hold."""
    cells = np.flatnonzero(cluster_id >= 0)
    farm, cluster = (ids.ravel()[cells].astype(np.int64) for ids in (farm_id, cluster_id))
    points, clusters = layers["platforms"].geometry, layers["clusters"]
    plan = ClusterPlan(cells, farm, cluster, grid.cell_at(points.x.to_numpy(), points.y.to_numpy()))
    by_country = clusters.filter(regex=f"^{_TO_COUNTRY}")
    return plan, ExportRoutes(
        pd.DataFrame(by_country).rename(columns=lambda name: name.removeprefix(_TO_COUNTRY)),
        clusters.get("nearest_km", clusters["distance_km"]).to_numpy(),
        clusters.get("nearest_id", clusters["landing_id"]).to_numpy(),
        layers["export_routes"].geometry.to_numpy(),
    )


def _outlines(study: Study) -> np.ndarray:
    ids = study.cell_map(study.plan.cluster, -1, np.int32)
    pieces = rasterio.features.shapes(ids, ids >= 0, transform=study.sea.grid.transform)
    shapes, owners = zip(*sorted(pieces, key=lambda piece: piece[1]), strict=True)
    # All in one call, since shapely converts GeoJSON point by point.
    rings = [ring for shape in shapes for ring in shape["coordinates"]]
    counts = map(len, rings), (len(shape["coordinates"]) for shape in shapes)
    offsets = [np.cumsum([0, *each]) for each in counts]
    points = np.array([point for ring in rings for point in ring])
    polygons = shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, offsets)
    return shapely.multipolygons(polygons, indices=np.array(owners, int))
