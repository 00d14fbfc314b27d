"""Turbines by name, or from a user's power curve."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from northsea_p2h.common.errors import InputError, suggest
from northsea_p2h.common.text import read_toml
from northsea_p2h.data.builtin_layers import FOLDER
from northsea_p2h.wind.turbine import Turbine, ideal_turbine


def load_turbine(
    name_or_path: str, hub_height_m: float | None = None, sheet: str | None = None
) -> Turbine:
    """A turbine of the library, or of a table of speeds and powers, which needs a hub height."""
    if hub_height_m is not None and not 10 <= hub_height_m <= 500:
        raise InputError(f"A hub height of {hub_height_m:g} m is impossible. Give 10 to 500 m.")
    library, path = _library(), Path(name_or_path)
    if name_or_path in library:
        turbine = library[name_or_path]
        return replace(turbine, hub_height_m=float(hub_height_m or turbine.hub_height_m))
    if not path.suffix:
        raise InputError(
            f"There is no turbine '{name_or_path}'. {suggest(name_or_path, library)} A table of "
            "speeds and powers serves too."
        )
    if hub_height_m is None:
        raise InputError(
            f"{path}: a power curve needs a hub height. Give --hub-height, or in a scenario "
            "hub_height_m under [turbine]."
        )
    return _from_file(path, hub_height_m, sheet)


def _from_file(path: Path, hub_height_m: float, sheet: str | None) -> Turbine:
    from northsea_p2h.data.tables.power_curves import read_power_curve  # pandas is slow to import

    speeds_m_s, powers_mw, thrust, rotor_m = read_power_curve(path, sheet)
    points = tuple(speeds_m_s.tolist()), tuple(powers_mw.tolist())
    thrusts = () if thrust is None else tuple(thrust.tolist())
    rating_mw = float(powers_mw.max())
    return Turbine(path.stem, rating_mw, hub_height_m, *points, path.name, rotor_m, thrusts)


def _tabulated(
    name: str, curve: str, hub_height_m: float, source: str, rating_mw: float, rotor_m: float
) -> Turbine:
    speeds_m_s, powers_mw = np.loadtxt(FOLDER / curve, delimiter=",", skiprows=1, unpack=True)
    points = tuple(speeds_m_s.tolist()), tuple(powers_mw.clip(max=rating_mw).tolist())
    return Turbine(name, float(rating_mw), hub_height_m, *points, source, rotor_m)


@cache
def _library() -> dict[str, Turbine]:
    return {
        name: (_tabulated if "curve" in keys else ideal_turbine)(name, **keys)
        for name, keys in read_toml(Path(__file__).with_name("turbines.toml")).items()
    }
