"""Cloud Optimized GeoTIFFs."""

from pathlib import Path

import numpy as np
import rasterio.shutil
import xarray as xr
from rasterio.io import MemoryFile

from northsea_p2h.common.parallel import parallel_map
from northsea_p2h.common.progress import track
from northsea_p2h.output.rasters import OutputMap, rasters
from northsea_p2h.study.dataset import grid_of

NODATA = -9999.0
_STAMPS = ("source", "assumptions", "price_year", "prices")


def written_rasters(dataset: xr.Dataset) -> list[OutputMap]:
    """Yields are left to results.nc."""
    return [raster for raster in rasters(dataset) if raster.group != "yields"]


def write_geotiffs(dataset: xr.Dataset, folder: Path) -> None:
    def write(raster: OutputMap) -> None:
        # GDAL only logs a full disk, so the file is made in memory and written by Python.
        (folder / f"{raster.name}.tif").write_bytes(_encoded(raster, dataset))

    folder.mkdir(exist_ok=True)
    chosen = written_rasters(dataset)
    list(track(parallel_map(write, chosen), "Writing GeoTIFFs", len(chosen)))


def _encoded(raster: OutputMap, dataset: xr.Dataset) -> bytes:
    grid, values, attrs = grid_of(dataset), raster.data.values, raster.data.attrs
    if values.dtype.kind == "f":
        nodata, known = NODATA, np.isfinite(values)
    else:
        nodata, known = -1, (values >= 0) & (dataset["country"].values >= 0)
        values = values.astype(np.int32 if values.dtype.itemsize > 2 else np.int16)
    profile = {"driver": "MEM", "height": grid.rows, "width": grid.columns, "count": 1}
    place = {"crs": grid.crs, "transform": grid.transform}
    with (
        rasterio.open("", "w+", **profile, **place, dtype=values.dtype, nodata=nodata) as image,
        MemoryFile() as file,
    ):
        image.write(np.where(known, values, nodata).astype(values.dtype), 1)
        image.units, image.descriptions = [attrs["units"]], [raster.title]
        image.update_tags(**{key: dataset.attrs[key] for key in _STAMPS})
        image.update_tags(1, units=attrs["units"], **_statistics(values[known], values.size))
        if "flag_meanings" in attrs:
            image.update_tags(1, flag_meanings=attrs["flag_meanings"])
        options = {"compress": "deflate", "level": 1, "predictor": "yes", "resampling": "nearest"}
        rasterio.shutil.copy(image, file.name, driver="COG", **options)
        return bytes(file.read())


def _statistics(known: np.ndarray, cells: int) -> dict[str, float]:
    if known.size == 0:
        return {"STATISTICS_VALID_PERCENT": 0}
    return {
        "STATISTICS_MINIMUM": float(known.min()),
        "STATISTICS_MAXIMUM": float(known.max()),
        "STATISTICS_MEAN": float(known.mean(dtype=float)),
        "STATISTICS_STDDEV": float(known.std(dtype=float)),
        "STATISTICS_VALID_PERCENT": round(100 * known.size / cells, 3),
    }
