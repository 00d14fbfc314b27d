"""Small layers on a square of open sea, 20 by 20 cells of exactly 1 km."""

import zipfile

import geopandas as gpd
import numpy as np
import rasterio
import shapely
from pyproj import Transformer
from rasterio.transform import from_origin

from northsea_p2h.common.notes import Notes
from northsea_p2h.sea.area import Area
from northsea_p2h.sea.grid import Grid

WEST, SOUTH = 3_900_000, 3_600_000  # about 3.3°E, 55.3°N
GRID = Grid("EPSG:3035", WEST, SOUTH + 20_000, 1000, 20, 20)
LON, LAT = Transformer.from_crs(3035, 4326, always_xy=True).transform(
    *np.meshgrid(WEST + 500 + 1000 * np.arange(20), SOUTH + 19_500 - 1000 * np.arange(20))
)


def placed(shape):
    """From km east and north of the square's south-west corner to EPSG:3035."""
    return shapely.transform(shape, lambda km: km * 1000 + [WEST, SOUTH])


def box(*km):
    return placed(shapely.box(*km))


def square(land=()):
    borders = gpd.GeoDataFrame({"country": ["NL"]}, geometry=[box(0, 0, 20, 20)], crs=3035)
    land = gpd.GeoDataFrame(geometry=list(land), crs=3035)
    return Area(GRID, borders, land, np.zeros(GRID.shape, np.int16))


def write_raster(path, values, transform=None, crs=3035, unit=None, scale=None, **profile):
    """By default the values span the square."""
    values = np.asarray(values)
    bands = values if values.ndim == 3 else values[None]
    count, rows, columns = bands.shape
    transform = transform or from_origin(WEST, SOUTH + 20_000, 20_000 / columns, 20_000 / rows)
    profile = {"driver": "GTiff", "dtype": values.dtype, "transform": transform, **profile}
    with rasterio.open(
        path, "w", width=columns, height=rows, count=count, crs=crs, **profile
    ) as file:
        file.write(bands)
        if unit:
            file.units = [unit]
        if scale:
            file.scales = [scale]
    return path


def uniform(path, value, **options):
    return write_raster(path, np.full((20, 20), value, np.float32), **options)


def write_vector(path, shapes, crs=3035, layer=None, encoding=None, **columns):
    """The shapes are in EPSG:3035, and are stored in `crs`."""
    features = gpd.GeoDataFrame(columns, geometry=list(shapes), crs=3035)
    features.to_crs(crs).to_file(path, layer=layer, encoding=encoding)
    return path


def zipped(path, *files, folder=""):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, folder + file.name)
    return path


def said(notes: Notes) -> str:
    return " ".join(text for about in (notes, *notes.inputs) for text in about.remarks)


def write_scenario(folder, more=""):
    """The square, 30 m deep in a wind of 10 m/s, with a coast 10 km to its east."""
    write_vector(folder / "sea.gpkg", [box(0, 0, 20, 20)], country=["Netherlands"])
    write_vector(folder / "land.gpkg", [box(30, -20, 50, 40)])
    write_vector(folder / "port.gpkg", [placed(shapely.Point(30, 10))], name=["Quay"], iso=["NLD"])
    uniform(folder / "depth.tif", -30)
    uniform(folder / "wind.tif", 10)
    (folder / "scenario.toml").write_text(
        'years = [2020]\nconfigurations = ["hvdc"]\n'
        "grid.power_density_mw_km2 = 6\n"
        'study_area.path = "sea.gpkg"\nland.path = "land.gpkg"\nlanding_points.path = "port.gpkg"\n'
        'bathymetry = [{ path = "depth.tif" }]\nwind = [{ path = "wind.tif", height_m = 100 }]\n'
        + more,
        encoding="utf-8",
    )
    return folder / "scenario.toml"
