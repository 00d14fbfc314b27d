"""Maps on regular axes in NetCDF."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import xarray as xr
from pyproj import CRS
from rasterio.transform import Affine

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats
from northsea_p2h.data.gis.pixels import Packing, Raster, chosen_variable
from northsea_p2h.data.gis.placement import DEGREES, layer_crs
from northsea_p2h.scenario.layers import Layer

_X_NAMES = ("lon", "longitude", "x", "west_east", "easting")
_Y_NAMES = ("lat", "latitude", "y", "south_north", "northing")


def is_netcdf(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4).startswith((b"CDF", b"\x89HDF"))


@contextmanager
def open_netcdf(path: Path, layer: Layer, usual: str | None, notes: Notes) -> Iterator[Raster]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # xarray's remarks on attributes that break the conventions
        file = xr.open_dataset(path, engine="netcdf4", decode_times=False, cache=False)
    with file:
        x, y = _axis(file, _X_NAMES, "X", layer), _axis(file, _Y_NAMES, "Y", layer)
        axes = str(y.dims[0]), str(x.dims[0])
        maps = [str(name) for name, data in file.data_vars.items() if set(axes) <= set(data.dims)]
        if not maps or axes[0] == axes[1]:
            raise InputError(f"{layer.path}: holds no map on {x.name} and {y.name}. Grid it first.")
        data, height_m = _one_level(file[chosen_variable(maps, layer, usual, notes)], axes, layer)
        _require_whole(path, file, layer)
        in_degrees = str(x.name).lower().startswith("lon") or "degree" in str(x.attrs.get("units"))
        crs = layer_crs(layer, _mapped_crs(file, data) or (DEGREES if in_degrees else None), notes)
        (x0, dx), (y0, dy) = _edge_and_step(x, layer), _edge_and_step(y, layer)
        packing = Packing(
            float(data.encoding.get("scale_factor", 1)),
            float(data.encoding.get("add_offset", 0)),
            bool({"_FillValue", "missing_value"} & set(data.encoding)),
        )

        def fetch(rows: slice, columns: slice) -> Floats:
            try:
                window = data.isel({axes[0]: rows, axes[1]: columns}).load()
            except RuntimeError as error:  # how netCDF4 reports a damaged chunk
                raise OSError(error) from error
            return window.transpose(*axes).to_numpy().astype(float)

        transform, unit = Affine(dx, 0, x0, 0, dy, y0), data.attrs.get("units")
        marks = packing.marks(layer.nodata)
        yield Raster(layer.path, crs, transform, (y.size, x.size), unit, height_m, marks, fetch)


def _require_whole(path: Path, file: xr.Dataset, layer: Layer) -> None:
    """The classic format reads the missing end of a file as zeros, and says nothing."""
    with path.open("rb") as stream:
        if stream.read(3) != b"CDF":
            return
    stored = (v.size * np.dtype(v.encoding["dtype"]).itemsize for v in file.variables.values())
    if path.stat().st_size < sum(stored):
        raise InputError(f"{layer.path}: is cut short. Get the file again.")


def _mapped_crs(file: xr.Dataset, data: xr.DataArray) -> CRS | None:
    for name in (data.attrs.get("grid_mapping"), "crs", "spatial_ref"):
        if name in file.variables:
            try:
                return CRS.from_cf(file[name].attrs)
            except (RuntimeError, KeyError):
                continue
    return None


def _axis(file: xr.Dataset, names: tuple[str, ...], letter: str, layer: Layer) -> xr.DataArray:
    axes = [
        file[name]
        for name, variable in file.variables.items()
        if variable.ndim == 1
        and (str(name).lower() in names or variable.attrs.get("axis") == letter)
    ]
    if not axes:
        raise InputError(
            f"{layer.path}: has no axis called {listing(names)}, so it is not a regular map. "
            "Convert it to a GeoTIFF, for example with gdalwarp."
        )
    # Beside a longitude, an x may be a mere counter.
    return min(axes, key=lambda axis: not str(axis.name).lower().startswith(("lon", "lat")))


def _one_level(
    data: xr.DataArray, axes: tuple[str, str], layer: Layer
) -> tuple[xr.DataArray, float | None]:
    wanted_m = getattr(layer, "height_m", None)
    if data.sizes.get("height", 1) > 1:
        if wanted_m not in data["height"].to_numpy():
            raise InputError(
                f"{layer.path}: has the heights {listing(data['height'].to_numpy())}. Choose one "
                "with `height_m`."
            )
        data = data.sel(height=wanted_m)
    data = data.squeeze([dim for dim in data.dims if dim not in axes and data.sizes[dim] == 1])
    if extra := [dim for dim in data.dims if dim not in axes]:
        raise InputError(
            f"{layer.path}: '{data.name}' also varies with {listing(extra)}, so it is not one map. "
            "Average it first."
        )
    has_height = "height" in data.coords and data["height"].ndim == 0
    return data, float(data["height"]) if has_height else None


def _edge_and_step(axis: xr.DataArray, layer: Layer) -> tuple[float, float]:
    centres = axis.to_numpy().astype(float) * (1000 if axis.attrs.get("units") == "km" else 1)
    if np.abs(centres).max() <= 360 and centres.size > 2:  # 358, 359, 0, 1 across Greenwich
        centres = np.unwrap(centres, period=360)
    step = (centres[-1] - centres[0]) / max(centres.size - 1, 1)
    even = centres[0] + step * np.arange(centres.size)
    if step == 0 or not np.abs(centres - even).max() <= 0.2 * abs(step):
        raise InputError(
            f"{layer.path}: the axis '{axis.name}' is not evenly spaced. Regrid the file first."
        )
    return centres[0] - step / 2, step
