"""The vector layers: land, the study area and wind farms. Coordinates are in degrees."""

import re
from itertools import pairwise
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
import yaml
from pyproj import Geod
from shapely import Geometry, LineString, Polygon

CRS = "EPSG:4326"
METRIC_CRS = "EPSG:3035"
LAND_BOUNDS = (-8.0, 49.0, 14.0, 64.0)
SIMPLIFY_M = 200.0
SMALLEST_ISLAND_KM2 = 0.1
PRECISION_DEG = 1e-5
GEODESIC_STEP_M = 5000.0

# GSHHG counts these as sea. Each ring follows the dams, roughly, and closes over land.
DAMMED_WATERS = {
    "IJsselmeer and Markermeer": "5.03 52.93, 5.33 53.07, 5.42 53.1, 6 53, 6 52.2, 4.8 52.2, "
    "4.8 52.7",
    "Oosterschelde, Grevelingen and Haringvliet": "3.66 51.58, 3.72 51.68, 3.8 51.735, "
    "3.87 51.795, 4.02 51.81, 4.07 51.85, 4.9 51.85, 4.9 51.42, 4.1 51.425, 3.95 51.48, 3.7 51.52",
    "Lauwersmeer": "6.1 53.39, 6.19 53.415, 6.3 53.39, 6.3 53.3, 6.1 53.3",
}

# One point well inside each country's waters names the face that the boundaries cut out.
INSIDE = {
    "GB": (0.0, 56.0),
    "NO": (3.5, 58.5),
    "DK": (7.0, 56.2),
    "DE": (7.0, 54.5),
    "NL": (4.0, 53.5),
    "BE": (2.8, 51.4),
    "FR": (2.1, 51.15),
}

REPEATED_FARMS = {"Hornsea Two West"}  # a part of Hornsea 2
OUTPUT_MW = re.compile(r'"(?:generator|plant):output:electricity"=>"([\d.]+) ?MW"')
ANGLE = re.compile(r"""([\d.]+)°(?:([\d.]+)')?(?:([\d.]+)")?([NSEW])""")


def land(folder: Path) -> gpd.GeoDataFrame:
    """GSHHG's full-resolution coasts. Lakes count as land."""
    frame = shapely.box(*LAND_BOUNDS)
    _, south, _, north = LAND_BOUNDS
    points = np.fromfile(folder / "gshhs_f.dat", "<f4").reshape(-1, 2)
    pieces = [
        Polygon(np.array(ring.replace(",", "").split(), float).reshape(-1, 2))
        for ring in DAMMED_WATERS.values()
    ]
    for row in (folder / "gshhsmeta_f.dat").read_text().splitlines():
        level, area_km2, count, lowest, highest, offset_bytes = map(float, row.split()[:6])
        if level != 1 or area_km2 < SMALLEST_ISLAND_KM2 or highest < south or lowest > north:
            continue
        first = int(offset_bytes) // points[0].nbytes
        polygon = Polygon(points[first : first + int(count)])
        if polygon.envelope.intersects(frame):
            pieces.append(_repaired(shapely.clip_by_rect(polygon, *LAND_BOUNDS)))
    solid = [Polygon(part.exterior) for part in shapely.get_parts(shapely.union_all(pieces))]
    # Long edges get vertices first, or projecting would move the frame's sides.
    whole = gpd.GeoSeries([shapely.union_all(solid).segmentize(0.05)], crs=CRS)
    simple = whole.to_crs(METRIC_CRS).simplify(SIMPLIFY_M).to_crs(CRS).iloc[0]
    parts = shapely.get_parts(shapely.set_precision(_repaired(simple), PRECISION_DEG))
    return gpd.GeoDataFrame(geometry=sorted(parts, key=lambda part: -part.area), crs=CRS)


def study_area(boundaries: pd.DataFrame, land_area: Geometry) -> gpd.GeoDataFrame:
    """The sea inside the IHO limits, cut along the boundaries between countries."""
    lines = {
        name: rows[["longitude", "latitude"]].to_numpy()
        for name, rows in boundaries.groupby("line")
    }
    # The northern limit is a parallel, not a geodesic, and must stay one when projected.
    limit = Polygon(lines.pop("limit")).segmentize(0.05)
    edges = shapely.union_all([limit.exterior, *map(_geodesic, lines.values())])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(edges)))
    # The smaller parts are inlets that open onto other seas.
    sea = max(shapely.get_parts(limit.difference(land_area)), key=lambda part: part.area)
    waters = []
    for point in INSIDE.values():
        (face,) = faces[shapely.contains_xy(faces, *point)]
        waters.append(_repaired(face.intersection(sea)))
    if not np.isclose(shapely.area(waters).sum(), sea.area, rtol=1e-6):
        raise ValueError("boundaries.csv: the lines do not cut the sea into the seven countries.")
    return gpd.GeoDataFrame({"country": list(INSIDE)}, geometry=waters, crs=CRS)


def wind_farms(folder: Path, sea: Geometry) -> gpd.GeoDataFrame:
    """The outlines of OptiWindNet's layouts that lie in `sea`, with the capacities it states."""
    # GDAL's own index refuses the edited nodes, whose ids are negative.
    pyogrio.set_gdal_config_options({"OSM_USE_CUSTOM_INDEXING": "NO"})
    farms = []
    for pattern, outline_of, capacity_of in (
        ("*.yaml", _yaml_outline, _yaml_capacity_mw),
        ("*.osm.pbf", _osm_outline, _osm_capacity_mw),
    ):
        for path in folder.glob(pattern):
            name, outline = path.name.removesuffix(pattern[1:]), outline_of(path)
            if name not in REPEATED_FARMS and sea.intersects(outline):
                shape = shapely.set_precision(_repaired(outline), PRECISION_DEG)
                farms.append((name, round(capacity_of(path), 1), shape))
    return gpd.GeoDataFrame(sorted(farms), columns=["name", "capacity_mw", "geometry"], crs=CRS)


def _yaml_capacity_mw(path: Path) -> float:
    site = yaml.safe_load(path.read_text(encoding="utf-8"))
    if isinstance(site["TURBINE"], list):
        return float(sum(model["qty"] * model["power_MW"] for model in site["TURBINE"]))
    return float(len(site["TURBINES"].strip().splitlines()) * site["TURBINE"]["power_MW"])


def _osm_capacity_mw(path: Path) -> float:
    """The sum of the turbines' ratings, or else the plant's own. NaN if neither is stated."""
    ratings = [OUTPUT_MW.search(tags) for tags, _ in _osm_features(path, "generator", "points")]
    if not ratings or not all(ratings):
        plants = _osm_features(path, "plant", "lines", "multipolygons")
        ratings = [OUTPUT_MW.search(tags) for tags, _ in plants]
    return sum(float(rating[1]) if rating else np.nan for rating in ratings)


def _yaml_outline(path: Path) -> Geometry:
    text = path.read_text(encoding="utf-8")
    if "COORDINATE_FORMAT: planar" in text:  # a synthetic site, with no place on Earth
        return Polygon()
    (block,) = re.findall(r"^EXTENTS:.*\n((?:[ \t]+.*\n)+)", text, re.MULTILINE)
    angles = [
        (float(degrees) + float(minutes or 0) / 60 + float(seconds or 0) / 3600)
        * (-1 if side in "SW" else 1)
        for degrees, minutes, seconds, side in ANGLE.findall(block)
    ]
    if len(angles) != 2 * len(block.strip().splitlines()):
        raise ValueError(f"{path.name}: EXTENTS has a line that is not a latitude and longitude.")
    return Polygon(np.reshape(angles, (-1, 2))[:, ::-1])


def _osm_outline(path: Path) -> Geometry:
    plants = [
        Polygon(shape.coords) if isinstance(shape, LineString) else shape
        for _, shape in _osm_features(path, "plant", "lines", "multipolygons")
    ]
    if not plants:
        raise ValueError(f"{path.name}: no outline is tagged power=plant.")
    return shapely.union_all([_repaired(plant) for plant in plants])


def _osm_features(path: Path, power: str, *layers: str) -> list[tuple[str, Geometry]]:
    """The tags and shape of whatever has this `power` tag, built or under construction."""
    features = pd.concat([pyogrio.read_dataframe(path, layer=layer) for layer in layers])
    return [
        (tags, shape)
        for tags, shape in zip(map(str, features.other_tags), features.geometry, strict=True)
        if re.search(f'"(construction:)?power"=>"{power}"', tags)
    ]


def _geodesic(points: np.ndarray) -> LineString:
    geod = Geod(ellps="WGS84")
    path = [tuple(points[0])]
    for (lon0, lat0), (lon1, lat1) in pairwise(points):
        between = int(geod.inv(lon0, lat0, lon1, lat1)[2] // GEODESIC_STEP_M)
        path += geod.npts(lon0, lat0, lon1, lat1, between) if between else []
        path.append((lon1, lat1))
    return LineString(path)


def _repaired(shape: Geometry) -> Geometry:
    """Valid polygons, without stray lines and points."""
    parts = shapely.get_parts(shapely.make_valid(shape, method="structure", keep_collapsed=False))
    return shapely.union_all(parts[shapely.area(parts) > 0])
