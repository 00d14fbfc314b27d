"""Which variables of a file hold wind, at what height, and how their values are stored."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
import xarray as xr

from northsea_p2h.common.errors import InputError, suggest
from northsea_p2h.common.units import Floats
from northsea_p2h.data.tables.labels import height_in, height_in_metres

Role = Literal["speed", "u", "v"]

# Matched against a name in lower case, without its height and separators.
_NAMES: dict[Role, str] = {
    "speed": "ws|wspd|wspeed|wnd|wind|windspeed|windspd|speed|speedlml|si|ff|sfcwind",
    "u": "u|ua|uas|ulml|uwnd|uwind|windu|ugrd|xwind|eastwardwind|ucomponentofwind",
    "v": "v|va|vas|vlml|vwnd|vwind|windv|vgrd|ywind|northwardwind|vcomponentofwind",
}
_STANDARD_NAMES: dict[Role, str] = {
    "speed": "wind_speed",
    "u": "(surface_)?(eastward|x)_wind",
    "v": "(surface_)?(northward|y)_wind",
}
_NOT_THE_WIND = re.compile("gust|max|min|std|neutral|^[uv]10+n$")
_ANY_NUMBER = re.compile(r"(\d+(?:\.\d+)?)(?:m(?![a-z]))?")
_VERTICAL = re.compile(r"height.*|z|alt|altitude|lev|level")
_METRES = re.compile("m|met(er|re)s?")
_NEAR_SURFACE = ("uas", "vas", "sfcwind")
_LIMITS = ("range", "min", "max")
HEIGHT_RANGE_M = (1.0, 1000.0)


def wind_variables(dataset: xr.Dataset, wanted: str | None, path: Path) -> dict[str, Role]:
    """The wind variables by name. `wanted` is a speed, a component, or two joined by a comma."""
    names = [str(name) for name in dataset.data_vars]
    roles = {name: role for name in names if (role := _role(name, dataset.variables[name]))}
    if wanted is None:
        return roles
    asked = [name for name in re.split(r"[,;\s]+", wanted) if name]
    if len(asked) == 2:
        if any(roles.get(name) == "speed" for name in asked) or asked[0] == asked[1]:
            raise InputError(f"{path}: variable = '{wanted}' is not a pair. Name u and v.")
        pair: dict[str, Role] = {asked[0]: "u", asked[1]: "v"}
        return {name: role for name, role in pair.items() if name in names}
    if len(asked) != 1:
        raise InputError(f"variable = '{wanted}': name one speed, or two components as 'u,v'.")
    name = asked[0]
    if roles.get(name, role_by_name(name)) in (None, "speed"):
        return {name: "speed"} if name in names else {}
    return {other: role for other, role in roles.items() if twin(other) == twin(name)}


def no_wind(origin: str, names: list[str], wanted: str | None) -> InputError:
    if wanted:
        return InputError(f"{origin}: no variable '{wanted}'. {suggest(wanted, names)}")
    return InputError(
        f"{origin}: no wind speed or components over time were recognised. Set variable "
        f"(--variable) to the speed, or to the components as 'u,v'. {suggest('', names)}"
    )


def twin(name: str) -> str:
    """The same text for both components of one wind."""
    return re.sub("eastward|northward|[uvxy]", "*", name.lower())


def role_by_name(name: str) -> Role | None:
    bare = re.sub("[^a-z]", "", _ANY_NUMBER.sub("", name.lower()))
    return next((role for role, names in _NAMES.items() if re.fullmatch(names, bare)), None)


def _role(name: str, variable: xr.Variable) -> Role | None:
    standard = str(variable.attrs.get("standard_name", ""))
    if variable.dtype.kind not in "iuf" or re.search("water|direction|gust", standard):
        return None
    by_name = role_by_name(name)
    if by_name or _NOT_THE_WIND.search(name.lower()):
        return by_name
    return next((r for r, names in _STANDARD_NAMES.items() if re.fullmatch(names, standard)), None)


@dataclass(frozen=True)
class Levels:
    """A variable's heights, and the dimension along which they lie if there is one."""

    heights_m: tuple[float, ...] = ()
    dim: str | None = None
    assumption: str = ""
    """Set where the file only implies the height."""


def read_levels(dataset: xr.Dataset, name: str) -> Levels:
    variable = dataset.variables[name]
    vertical = {
        str(key): other
        for key, other in dataset.variables.items()
        if set(other.dims) <= set(variable.dims) and _is_height(str(key), other)
    }
    for other in vertical.values():
        if other.ndim == 1 and other.size > 1 and other.dims[0] in vertical:
            return Levels(_rounded(other.values), str(other.dims[0]))
    # Along a dimension of its own, a coordinate is the variable's; a scalar may be another's.
    own = [v.values for key, v in vertical.items() if key in variable.dims and v.values.any()]
    text = " ".join(str(variable.attrs.get(key, "")) for key in ("long_name", "standard_name"))
    linked = str(variable.attrs.get("coordinates", "")).split()
    stated = [
        *own,
        *filter(None, [height_in(name)]),
        *(other.values for key, other in vertical.items() if key in linked and other.size == 1),
        *filter(None, [height_in_metres(text)]),
        *(
            number
            for key in ("height", "height_m")
            for number in _ANY_NUMBER.findall(str(variable.attrs.get(key, "")))
        ),
    ]
    for number, heights_m in enumerate(map(_rounded, stated)):
        # A coordinate in metres is a height, but in a name 850 is a pressure.
        if number < len(own) or HEIGHT_RANGE_M[0] <= min(heights_m) < 500:
            return Levels(heights_m)
    if name.lower() in _NEAR_SURFACE:
        return Levels((10.0,), None, f"'{name}' states no height; by convention it is 10 m.")
    for key, other in vertical.items():
        values = np.unique(other.values) if other.ndim <= 2 else np.empty(0)
        if len(values) == 1 and 10 <= values[0] < 500:
            return Levels(_rounded(values), None, f"The wind's height was taken from '{key}'.")
    return Levels()


def _rounded(heights: object) -> tuple[float, ...]:
    return tuple(np.round(np.ravel(np.asarray(heights, float)), 2).tolist())


def _is_height(name: str, variable: xr.Variable) -> bool:
    attrs = variable.attrs
    named = _VERTICAL.fullmatch(name.lower()) or attrs.get("standard_name") == "height"
    unit = str(attrs.get("units", "m" if name.lower().startswith("height") else "")).lower()
    return bool(named and _METRES.fullmatch(unit) and variable.dtype.kind in "iuf")


@dataclass(frozen=True)
class Packing:
    """How stored numbers become m/s."""

    scale: float
    offset: float
    missing: tuple[float, ...]
    valid: tuple[float, float] | None
    unsigned: bool

    def unpack(self, stored: np.ndarray) -> Floats:
        """Contiguous float32, with NaN for the declared missing values. May reuse `stored`."""
        with np.errstate(over="ignore", invalid="ignore"):
            marks = np.array(self.missing, stored.dtype if stored.dtype.kind == "f" else float)
            if stored.dtype.kind != "f":
                marks = marks[marks == marks.astype(stored.dtype)].astype(stored.dtype)
            stored = np.ascontiguousarray(stored)
            gaps = [stored == mark for mark in marks]
            if self.unsigned:
                stored = stored.view(stored.dtype.str.replace("i", "u"))
            if self.valid:
                gaps.append((stored < self.valid[0]) | (stored > self.valid[1]))
            values = np.require(stored, np.float32, ["C", "W"])
            if (self.scale, self.offset) != (1, 0):
                values *= np.float32(self.scale)
                values += np.float32(self.offset)
        for gap in gaps:
            np.copyto(values, np.nan, where=gap)
        return values


def read_packing(variable: xr.Variable, to_m_s: float, nodata: float | None) -> Packing:
    attrs = variable.attrs
    scale, offset = _number(attrs, "scale_factor", 1), _number(attrs, "add_offset", 0)
    keys = ("_FillValue", "missing_value", "fill_value", "fmissing_value")
    missing = [value for key in keys for value in _numbers(attrs, key)]
    packed = variable.dtype.kind in "iu"
    unsigned = variable.dtype.kind == "i" and str(attrs.get("_Unsigned")).lower() == "true"
    if packed and variable.dtype.itemsize == 2 and not missing and not unsigned:
        missing = [-32767, -32768, 65535]  # what is left where nothing was written
    if 0.1 < to_m_s < 1 and scale == 1:  # in knots or km/h, these would pass for a storm
        missing += [-99, 99, -99.9, 99.9]
    if nodata:  # as it is stored, or as it shows once unpacked
        missing += [nodata, round((nodata - offset) / scale)] if packed else [nodata]
    limits = _numbers(attrs, "valid_range")
    if len(limits) != 2:
        limits = [_number(attrs, "valid_min", -np.inf), _number(attrs, "valid_max", np.inf)]
    # Against the convention, some packed files give their limits in unpacked units.
    if any(np.asarray(attrs.get(f"valid_{k}", 0)).dtype.kind == "f" for k in _LIMITS) and packed:
        limits = sorted((limit - offset) / scale for limit in limits)
    return Packing(
        scale * to_m_s,
        offset * to_m_s,
        # Huge marks need no search of their own: they fail the test of a plausible speed.
        tuple({mark for mark in missing if abs(mark * scale) < 1e6}),
        (limits[0], limits[1]) if np.isfinite(limits).any() and not unsigned else None,
        unsigned,
    )


def _numbers(attrs: dict, key: str) -> list[float]:
    try:
        values = np.ravel(np.asarray(attrs.get(key, []), float))
    except ValueError:
        return []
    return values[np.isfinite(values)].tolist()


def _number(attrs: dict, key: str, default: float) -> float:
    return next(iter(_numbers(attrs, key)), default)
