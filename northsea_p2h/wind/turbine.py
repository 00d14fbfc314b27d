"""A turbine and its power curve."""

import math
from dataclasses import dataclass

import numpy as np

from northsea_p2h.common.units import Floats, Values

_AIR_KG_M3 = 1.225
_USUAL_POWER_COEFFICIENT = 0.45


@dataclass(frozen=True)
class Turbine:
    """A turbine. Power is linear between the points of its curve, and zero outside them.

    Parameters
    ----------
    name : str
    rating_mw, hub_height_m : float
    speeds_m_s, powers_mw : tuple of float
        The power curve, by rising speed at the hub.
    source : str
    rotor_m : float, optional
        The rotor's diameter, for regional wakes. By default it is estimated from the curve.
    thrust_coefficients : tuple of float, optional
        One for each of `speeds_m_s`, for regional wakes. By default a typical curve serves.
    """

    name: str
    rating_mw: float
    hub_height_m: float
    speeds_m_s: tuple[float, ...]
    powers_mw: tuple[float, ...]
    source: str = ""
    rotor_m: float | None = None
    thrust_coefficients: tuple[float, ...] = ()

    @property
    def mw_per_speed_cubed(self) -> float:
        """Power over the cube of the speed, where the rotor works best."""
        return max(p / v**3 for v, p in zip(self.speeds_m_s, self.powers_mw, strict=True) if v > 0)

    @property
    def rotor_diameter_m(self) -> float:
        """As stated, or else of a rotor that gives this curve at a usual power coefficient."""
        one_metre = _mw_per_speed_cubed(1, _USUAL_POWER_COEFFICIENT, _AIR_KG_M3)
        return self.rotor_m or math.sqrt(self.mw_per_speed_cubed / one_metre)

    def power_share(self, speed_m_s: Values) -> Floats:
        """Power over rated power, at a hub-height speed."""
        power_mw = np.interp(speed_m_s, self.speeds_m_s, self.powers_mw, left=0.0, right=0.0)
        return np.asarray(power_mw) / self.rating_mw


def ideal_turbine(
    name: str,
    rating_mw: float,
    hub_height_m: float,
    rotor_m: float,
    power_coefficient: float,
    cut_in_m_s: float = 3.0,
    cut_out_m_s: float = 25.0,
    air_density_kg_m3: float = _AIR_KG_M3,
    source: str = "",
) -> Turbine:
    """P = min(rated, ½·ρ·cp·area·v³) from cut-in to cut-out."""
    mw_per_speed_cubed = _mw_per_speed_cubed(rotor_m, power_coefficient, air_density_kg_m3)
    rated_m_s = min((rating_mw / mw_per_speed_cubed) ** (1 / 3), cut_out_m_s)
    speeds = np.unique([*np.linspace(cut_in_m_s, rated_m_s, 161), cut_out_m_s])
    powers = np.minimum(rating_mw, mw_per_speed_cubed * speeds**3)
    curve = tuple(speeds.tolist()), tuple(powers.tolist())
    return Turbine(name, rating_mw, hub_height_m, *curve, source, rotor_m)


def _mw_per_speed_cubed(rotor_m: float, power_coefficient: float, air_kg_m3: float) -> float:
    return air_kg_m3 * power_coefficient * np.pi * rotor_m**2 / 8e6
