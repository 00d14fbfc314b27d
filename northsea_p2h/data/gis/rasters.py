"""Rasters in any format of GDAL's, and maps in NetCDF."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import rasterio
from rasterio.errors import RasterioError

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.netcdf import is_dataset
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.text import require_file
from northsea_p2h.common.units import Floats
from northsea_p2h.data import archives, metadata
from northsea_p2h.data.gis.pixels import Packing, chosen_variable
from northsea_p2h.data.gis.pixels import Raster as Raster
from northsea_p2h.data.gis.placement import layer_crs
from northsea_p2h.data.netcdf.maps import open_map
from northsea_p2h.scenario.layers import Layer

SUFFIXES = (".tif", ".tiff", ".asc", ".img", ".nc", ".nc4", ".cdf", ".grd")

# GDAL would keep a twentieth of the machine's memory full of a global file's strips.
_BLOCK_CACHE_BYTES = 64 * 2**20


@contextmanager
def open_raster(layer: Layer, notes: Notes, usual: str | None = None) -> Iterator[Raster]:
    """`usual` is a pattern for the variable to take from several, if the layer names none."""
    path = require_file(layer.path)
    if layer.where or layer.where_not:
        raise InputError(f"{path}: a raster has no attributes. Remove `where` and `where_not`.")
    if path.suffix.lower() in (".dbf", ".shx", ".prj") or any(path.glob("*.shp")):
        raise InputError(f"{path}: holds part or all of a shapefile. Name the .shp file itself.")
    if archives.is_zip(path):
        path = archives.member(path, SUFFIXES, layer.layer)
    opener = open_map if is_dataset(path) else _open_gdal
    try:
        with opener(path, layer, usual, notes) as raster:
            notes.facts.setdefault("resolution", _resolution(raster))
            yield raster
    except (RasterioError, OSError) as error:
        raise InputError(
            f"{layer.path}: can't be read as a raster ({error.__cause__ or error}). Check that it "
            "is a complete GeoTIFF, NetCDF or ASCII grid."
        ) from error
    if raster.marks_met:
        marks = listing(f"{mark:.7g}" for mark in sorted(raster.marks_met))
        notes.remark(f"Pixels of {marks} are masked as no data.")


def _resolution(raster: Raster) -> str:
    a, b, _, d, e, _ = raster.transform[:6]
    steps = dict.fromkeys(f"{step:.4g}" for step in (np.hypot(a, d), np.hypot(b, e)))
    unit = raster.crs.axis_info[0].unit_name.replace("metre", "m")
    shown = " × ".join(f"{float(step):g}" for step in steps)
    return shown + ("°" if raster.crs.is_geographic else f" {unit}")


@contextmanager
def _open_gdal(path: Path, layer: Layer, usual: str | None, notes: Notes) -> Iterator[Raster]:
    """Not through rioxarray, which refuses many a GeoTIFF that was converted from NetCDF."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # on a missing place or an overflowing nodata value
        file = rasterio.open(path)
    with file, rasterio.Env(GDAL_CACHEMAX=_BLOCK_CACHE_BYTES):
        if file.transform.is_identity or file.transform.is_degenerate:
            raise InputError(f"{layer.path}: is not georeferenced. Export it as a GeoTIFF.")
        names = [name or str(i) for i, name in enumerate(file.descriptions, 1)]
        if layer.variable in [str(index) for index in file.indexes]:
            band = int(str(layer.variable)) - 1
        else:
            band = names.index(chosen_variable(names, layer, usual, notes))
        packing = Packing(file.scales[band], file.offsets[band], file.nodatavals[band] is not None)

        def fetch(rows: slice, columns: slice) -> Floats:
            window = ((rows.start, rows.stop), (columns.start, columns.stop))
            values = file.read(band + 1, window=window).astype(float)
            values[file.read_masks(band + 1, window=window) == 0] = np.nan
            return values * packing.scale + packing.offset

        crs = layer_crs(layer, file.crs and file.crs.to_wkt(), notes, file.bounds)
        tags, name = file.tags() | file.tags(band + 1), file.descriptions[band] or ""
        # GDAL calls a band's name its description. It may be a variable's name or a title.
        name, tags = tags.get("NETCDF_VARNAME", name), {"long_name": name * (" " in name)} | tags
        yield Raster(
            layer.path,
            crs,
            file.transform,
            file.shape,
            unit=file.units[band] or tags.get("units"),
            height_m=metadata.height_in_attributes_m(tags) or metadata.height_in_name_m(name),
            marks=packing.marks(layer.nodata),
            fetch=fetch,
            quantity=metadata.stated_quantity(name, tags),
            title=metadata.title(name, tags),
            nodata=file.nodatavals[band],
        )
