"""Layers from memory. Each becomes a file in the cache, named by its content."""

import tempfile
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from northsea_p2h.common import cache

KIND = "from-memory"


def is_in_memory(value: object) -> bool:
    """Whether it is data of geopandas, pandas or xarray. Asking imports none of them."""
    kinds = {kind.__name__ for kind in type(value).__mro__}
    return bool(kinds & {"GeoSeries", "DataFrame", "DataArray", "Dataset"})


def as_file(value: Any) -> Any:
    """The path of a file that holds the data. Anything else is returned as it is."""
    if not is_in_memory(value):
        return value
    is_map, has_shapes = hasattr(value, "to_netcdf"), hasattr(type(value), "total_bounds")
    write, suffix = (
        (_map, ".nc") if is_map else (_shapes, ".fgb") if has_shapes else (_table, ".csv")
    )
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # on a missing CRS, which the reader names with its remedy
        try:
            write(value, draft := Path(folder) / f"layer{suffix}")
        except (ValueError, TypeError, AttributeError, RuntimeError, OSError) as error:
            raise ValueError(
                f"this {type(value).__name__} can't be used as a layer ({error}). Keep only its "
                "geometry or map, and the attributes that you need."
            ) from error
        return _kept(draft.read_bytes(), suffix)


def _kept(content: bytes, suffix: str) -> Path:
    name = cache.content_key(content) + suffix
    with suppress(OSError):
        with cache.replacing(path := cache.cache_dir() / KIND / name) as temporary:
            temporary.write_bytes(content)
        return path
    path = Path(tempfile.mkdtemp(prefix="northsea-p2h-")) / name  # the cache is read-only
    path.write_bytes(content)
    return path


def _shapes(features: Any, path: Path) -> None:
    if features.ndim == 1:
        features = features.to_frame("geometry")
    features = _with_index(features)
    others = [c for c in features.select_dtypes("geometry") if c != features.geometry.name]
    features = features.drop(columns=others)
    features = features[~(features.geometry.is_empty | features.geometry.isna())]
    if features.empty:
        raise ValueError("it holds no geometry")
    features = features.rename(columns=str)
    features.to_file(path, driver="FlatGeobuf", index=False, SPATIAL_INDEX="NO")


def _table(table: Any, path: Path) -> None:
    _with_index(table).to_csv(path, index=False)


def _with_index(table: Any) -> Any:
    """A named index is an attribute, such as the country after `dissolve`."""
    is_named = all(table.index.names) and not set(table.index.names) & set(table.columns)
    return table.reset_index(drop=not is_named)


def _map(data: Any, path: Path) -> None:
    import rioxarray  # noqa: F401  (slow to import; it adds the accessor `rio`)

    from northsea_p2h.common.netcdf import write_netcdf

    crs = data.rio.crs
    if not hasattr(data, "data_vars"):
        data = data.to_dataset(name=str(data.name or "values"))
    # The packing of the file that it came from may no longer hold its values.
    data = data.drop_encoding()
    for variable in (data, *data.variables.values()):
        variable.attrs = {k: v for k, v in variable.attrs.items() if _is_storable(k, v)}
    write_netcdf(data if crs is None else data.rio.write_crs(crs), path)


def _is_storable(name: str, value: Any) -> bool:
    return name != "grid_mapping" and not isinstance(value, bool | dict | None)
