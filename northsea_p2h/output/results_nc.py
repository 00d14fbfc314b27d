"""results.nc: the maps of a run as CF and GDAL want them on disk, and as they were on reading."""

import re
from math import ceil
from pathlib import Path

import xarray as xr

from northsea_p2h.common.netcdf import LOCK, open_netcdf, write_netcdf

_BAND_KEY = "configuration_key"
_LONGEST_TILE = 256


def write_maps(dataset: xr.Dataset, path: Path) -> None:
    dataset = dataset.copy()
    # Even tiles, since one that overhangs the map is padded and compressed whole.
    sizes = dataset.sizes["y"], dataset.sizes["x"]
    tile = tuple(ceil(size / ceil(size / _LONGEST_TILE)) for size in sizes)
    for variable in dataset.data_vars.values():
        chunks = (1,) * (variable.ndim - 2) + tile
        packing = {"zlib": True, "complevel": 1, "shuffle": True, "chunksizes": chunks}
        variable.encoding = {"grid_mapping": "crs", **packing}
        # UDUNITS knows the watt and the hour, but no watt-hour.
        variable.attrs["units"] = re.sub(r"^([kMGT]W)h", r"\1 h", variable.attrs["units"])
        if "configuration" in variable.dims:
            # GDAL numbers the configurations from 1, and shows this beside each band's number.
            names = enumerate(dataset["configuration"].values, 1)
            variable.attrs[_BAND_KEY] = ", ".join(f"{number}: {name}" for number, name in names)
    for name in ("y", "x"):
        dataset[name].encoding = {"_FillValue": None}
    if "configuration" in dataset.coords:
        # CF has no axis of strings, and GDAL leaves their bands blank. Rows of characters suit
        # both, and xarray still selects by them.
        dataset["configuration"].encoding = {"dtype": "S1", "char_dim_name": "name_length"}
    write_netcdf(dataset, path, packed=[str(name) for name in dataset.data_vars])


def read_maps(path: Path) -> xr.Dataset:
    import rioxarray  # noqa: F401 (slow to import; it adds the accessor `rio`)

    with LOCK, open_netcdf(path, decode_coords="all", decode_timedelta=False) as dataset:
        dataset.load()
    for variable in dataset.data_vars.values():
        variable.attrs.pop(_BAND_KEY, None)
        if "units" in variable.attrs:
            variable.attrs["units"] = re.sub(r"^([kMGT]W) h", r"\1h", variable.attrs["units"])
    return dataset
