"""How a scenario describes its input files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, model_validator

from northsea_p2h.common.settings import NonNegative, Settings
from northsea_p2h.scenario.memory import as_file, is_in_memory

BUILTIN_FOLDER = Path(__file__).resolve().parents[1] / "data" / "builtin"
BUILTIN_VECTORS = {
    "study_area": "study_area.gpkg",
    "land": "land.gpkg",
    "landing_points": "landing_points.csv",
    "wind_farms": "wind_farms.gpkg",
}


def or_builtin(table: Any, name: str) -> Any:
    """A table that only filters or buffers a built-in layer needs no path."""
    is_filter = isinstance(table, Mapping) and set(table) <= {"where", "where_not", "buffer_m"}
    if is_filter and name in BUILTIN_VECTORS:
        return {"path": BUILTIN_FOLDER / BUILTIN_VECTORS[name], **table}
    return table


def beside_scenario(path: Path, info: ValidationInfo) -> Path:
    if any(character < " " for character in str(path)):
        raise ValueError(
            f"{str(path)!r}: in double quotes a backslash starts an escape. Write the path with /, "
            "or in single quotes."
        )
    folder = (info.context or {}).get("folder", Path.cwd())
    path = folder / Path(str(path).replace("\\", "/")).expanduser()
    real = path.resolve()
    # git-annex and DVC link a file to a blob that has neither its suffix nor its sidecars.
    return real if real.suffix == path.suffix else path.parent.resolve() / path.name


def _one_or_many(value: Any) -> Any:
    if is_in_memory(value):
        return [value]
    value = value.tolist() if hasattr(value, "tolist") else value  # numpy's arrays and numbers
    return value if isinstance(value, list | tuple | range) else [value]


def _band(variable: Any) -> Any:
    return str(variable) if type(variable) is int else variable


def _plain_values(values: tuple[Any, ...]) -> tuple[Any, ...]:
    if any(isinstance(value, dict | list) for value in values):
        raise ValueError("a filter takes a value or a list of values. List each one that is meant.")
    return values


def _known_crs(crs: str) -> str:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        CRS.from_user_input(crs)
    except CRSError:
        raise ValueError(f"'{crs}' is not a known CRS. Use a code such as 'EPSG:4326'.") from None
    return crs


File = Annotated[Path, BeforeValidator(as_file), AfterValidator(beside_scenario)]
Crs = Annotated[
    str,
    BeforeValidator(lambda crs: f"EPSG:{crs}" if isinstance(crs, int) else crs),
    AfterValidator(_known_crs),
]
Height = Annotated[float, Field(ge=1, le=1000)]
OneOrMany = BeforeValidator(_one_or_many)
Filter = dict[str, Annotated[tuple[Any, ...], OneOrMany, AfterValidator(_plain_values)]]


class OptionTable(Settings):
    """A table of a scenario that switches on more than the plain cost maps."""

    @property
    def overrides(self) -> dict[str, Any]:
        """The assumptions that it sets, by dotted key."""
        return {}


class Layer(Settings):
    """A raster, a vector file or a table of points."""

    path: File
    crs: Crs | None = None
    variable: Annotated[str | None, BeforeValidator(_band)] = None
    layer: str | None = None
    nodata: float | None = Field(None, allow_inf_nan=True)
    where: Filter = {}
    where_not: Filter = {}
    x_field: str | None = None
    y_field: str | None = None
    licence: str | None = None
    credit: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_memory(cls, data: Any) -> Any:
        return {"path": data} if is_in_memory(data) else data


class StudyArea(Layer):
    country_field: str | None = None


class Places(Layer):
    """Named points, such as landing points or ports."""

    name_field: str | None = None
    country_field: str | None = None


class Bathymetry(Layer):
    positive: Literal["up", "down"] | None = None
    unit: Literal["m", "mm", "cm", "dm", "km", "ft", "feet", "fathoms"] | None = None


class Atlas(Layer):
    """A raster of long-term mean wind speed."""

    height_m: Height | None = None
    unit: str | None = None
    """The unit of speed, where the file states none or a wrong one."""


class Wind(Atlas):
    """Mean speed, Weibull scale, or hourly files (then `path` may be a glob)."""

    kind: Literal["mean_speed", "weibull_a", "hourly"] | None = None
    weibull_k: Annotated[float, Field(ge=1, le=5)] | None = None
    weibull_k_path: File | None = None
    scale_to: Atlas | None = None

    @model_validator(mode="after")
    def _scale_needs_shape(self) -> "Wind":
        if self.weibull_k_path and self.kind is None:
            raise ValueError(
                "with weibull_k_path, say what path holds: kind = 'weibull_a' or 'mean_speed'."
            )
        return self


class Exclusion(Layer):
    above: float | None = None
    field: str | None = None
    buffer_m: NonNegative = 0
    closed_lines: Literal["areas", "lines"] | None = None
    nodata_is_zero: bool | None = None
    """Whether a raster's empty pixels count as zero in a cell's mean, as those of a density do."""
