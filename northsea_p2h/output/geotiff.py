"""Cloud Optimized GeoTIFFs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import rasterio.shutil
import xarray as xr
from rasterio.io import MemoryFile

from northsea_p2h.output.rasters import OutputMap
from northsea_p2h.study.dataset import grid_of

NODATA = -9999.0
_OPTIONS = {
    **{"compress": "deflate", "level": 1, "predictor": "yes"},
    **{"blocksize": 256, "resampling": "nearest"},
}
_ONE_SCREEN_CELLS = 1024
"""A map up to this size is drawn whole anyway, and overviews would take a third of the time."""


def write_geotiff(
    raster: OutputMap, dataset: xr.Dataset, stamps: Mapping[str, Any], folder: Path
) -> None:
    """With rasterio, since rioxarray's `to_raster` can't give a band its unit."""
    grid, values, attrs = grid_of(dataset), raster.data.values, raster.data.attrs
    if values.dtype.kind == "f":
        nodata, known = NODATA, np.isfinite(values)
    else:
        nodata, known = -1, (values >= 0) & (dataset["country"].values >= 0)
        values = values.astype(np.int32 if values.dtype.itemsize > 2 else np.int16)
    profile = {"driver": "MEM", "height": grid.rows, "width": grid.columns, "count": 1}
    place = {"crs": grid.crs, "transform": grid.transform}
    with (
        rasterio.Env(GDAL_NUM_THREADS="1"),  # a forked worker would wait for its parent's threads
        rasterio.open("", "w+", **profile, **place, dtype=values.dtype, nodata=nodata) as image,
        MemoryFile() as file,
    ):
        image.write(np.where(known, values, nodata).astype(values.dtype), 1)
        image.units, image.descriptions = [attrs["units"]], [raster.title]
        image.update_tags(source=dataset.attrs["source"], **stamps)
        image.update_tags(1, units=attrs["units"], **_statistics(values[known], values.size))
        if "flag_meanings" in attrs:
            image.update_tags(1, flag_meanings=attrs["flag_meanings"])
        overviews = "auto" if max(values.shape) > _ONE_SCREEN_CELLS else "none"
        rasterio.shutil.copy(image, file.name, driver="COG", overviews=overviews, **_OPTIONS)
        # GDAL only logs a full disk, so the file is made in memory and written by Python.
        folder.mkdir(exist_ok=True)
        (folder / f"{raster.name}.tif").write_bytes(file.read())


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
