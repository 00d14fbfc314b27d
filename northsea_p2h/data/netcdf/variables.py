"""Which variables of a file hold wind, and at what height."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from northsea_p2h.common.errors import InputError
from northsea_p2h.data import metadata
from northsea_p2h.data.metadata import Role, role_by_name, twin
from northsea_p2h.data.units import LENGTH

_VERTICAL = re.compile(r"height.*|z|alt|altitude|lev|level")
_NEAR_SURFACE = ("uas", "vas", "sfcwind")


def wind_variables(dataset: xr.Dataset, wanted: str | None, path: Path) -> dict[str, Role]:
    """The wind variables by name. `wanted` is a speed, a component, or two joined by a comma."""
    numeric = {str(n): v for n, v in dataset.data_vars.variables.items() if v.dtype.kind in "iuf"}
    roles = {n: role for n, v in numeric.items() if (role := metadata.wind_role(n, v.attrs))}
    if wanted is None:
        return roles
    asked = [name for name in re.split(r"[,;\s]+", wanted) if name]
    if len(asked) == 2:
        if any(roles.get(name) == "speed" for name in asked) or asked[0] == asked[1]:
            raise InputError(f"{path}: variable = '{wanted}' is not a pair. Name u and v.")
        pair: dict[str, Role] = {asked[0]: "u", asked[1]: "v"}
        return {name: role for name, role in pair.items() if name in numeric}
    if len(asked) != 1:
        raise InputError(f"variable = '{wanted}': name one speed, or two components as 'u,v'.")
    name = asked[0]
    readings = {roles.get(name), role_by_name(name)}
    if readings & {"u", "v"} and "speed" not in readings:
        return {other: role for other, role in roles.items() if twin(other) == twin(name)}
    return {name: "speed"} if name in numeric else {}


@dataclass(frozen=True)
class Levels:
    """A variable's heights, and the dimension along which they lie if there is one."""

    heights_m: tuple[float, ...] = ()
    dim: str | None = None
    assumption: str = ""
    """Set where the file only implies the height."""
    conflict: str = ""
    """Set where the variable's name gives another height than its metadata."""
    is_pressure: bool = False


def read_levels(dataset: xr.Dataset, name: str) -> Levels:
    variable = dataset.variables[name]
    near = {
        str(key): other
        for key, other in dataset.variables.items()
        if key != name and set(other.dims) <= set(variable.dims) and other.dtype.kind in "iuf"
    }
    vertical = {key: unit_m for key, other in near.items() if (unit_m := _height_unit(key, other))}

    def heights_m(key: str) -> tuple[float, ...]:
        return tuple(np.round(np.ravel(near[key].values) * float(vertical[key]), 2).tolist())

    for key in vertical:
        if near[key].ndim == 1 and near[key].size > 1 and near[key].dims[0] in vertical:
            return Levels(heights_m(key), str(near[key].dims[0]))
    # xarray attaches a scalar coordinate to every variable, so it may be another's.
    linked = [key for key in _linked(variable) if key in near and near[key].size == 1]
    own = [key for key in near if key in variable.dims]
    own += [key for key in linked if not _is_shared(dataset, name, key)]
    in_name, in_attrs = (
        metadata.height_in_name_m(name),
        metadata.height_in_attributes_m(variable.attrs),
    )
    if in_name and in_name == in_attrs:
        own = [key for key in own if key in variable.dims]
    if metadata.states_pressure(name, variable.attrs) or any(
        _is_pressure(near[key]) for key in own
    ):
        return Levels(is_pressure=True)
    by_own, by_linked = (
        next((heights_m(k)[0] for k in keys if k in vertical and heights_m(k)[0] >= 1), None)
        for keys in (own, linked)
    )
    if height_m := by_own or in_attrs:
        conflict = (
            f"By its metadata '{name}' is at {height_m:g} m, which was used, and by its name at "
            f"{in_name or 0:g} m. If the name is right, set height_m (--height)."
        )
        return Levels((height_m,), conflict=conflict if in_name not in (None, height_m) else "")
    if not re.search(r"\d_?m", name.lower()) and (
        _among_pressures(dataset, name) or any(_is_pressure(near[key]) for key in linked)
    ):
        return Levels(is_pressure=True)
    if height_m := in_name or by_linked:
        return Levels((height_m,))
    if name.lower() in _NEAR_SURFACE:
        return Levels((10.0,), None, f"'{name}' states no height; by convention it is 10 m.")
    for key in vertical:
        values = set(heights_m(key)) if near[key].ndim <= 2 and near[key].size < 1e6 else set()
        if len(values) == 1 and 10 <= min(values) < 500:
            return Levels(tuple(values), None, f"The wind's height was taken from '{key}'.")
    return Levels()


def _linked(variable: xr.Variable) -> list[str]:
    return str(variable.attrs.get("coordinates", "")).split()


def _is_shared(dataset: xr.Dataset, name: str, coordinate: str) -> bool:
    """Whether the coordinate is also that of a variable which may lie at another level."""
    return any(
        coordinate in _linked(other) and other.ndim and twin(str(key)) != twin(name)
        for key, other in dataset.data_vars.variables.items()
    )


def _is_pressure(coordinate: xr.Variable) -> bool:
    unit = str(coordinate.attrs.get("units")).lower()
    return unit in ("pa", "hpa", "mb", "mbar", "millibar", "millibars")


def _among_pressures(dataset: xr.Dataset, name: str) -> bool:
    """Beside `U850`, `U250` is at 250 hPa."""
    found = re.fullmatch(r"(\D+)[2-9]\d\d", name)
    return bool(found and any(f"{found[1]}{hpa}" in dataset.variables for hpa in (850, 925)))


def _height_unit(name: str, variable: xr.Variable) -> float | None:
    """The metres in one unit, if this is a coordinate of heights."""
    attrs, name = variable.attrs, name.lower()
    upward = variable.ndim <= 1 and attrs.get("positive", "up" * (attrs.get("axis") == "Z")) == "up"
    if not (upward or attrs.get("standard_name") == "height" or _VERTICAL.fullmatch(name)):
        return None
    return LENGTH.find(str(attrs.get("units", "m" if name.startswith("height") else "")))
