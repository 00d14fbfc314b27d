"""Hydrogen as a gas: its compression, and its steady flow in a level pipe.

Compressors, and pipes sized by velocity, see the set's `Gas`. The pressure drop follows Weymouth's
equation (Jeleňová 2022, equation 4.6, in SI) at a fixed sea temperature, so `gas.temperature_k`
and `gas.compressibility` don't reach it. Pressures are absolute. The pipe formulas use arithmetic
alone, so they serve arrays and are quick on plain floats too.
"""

import math
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import Field, model_validator

from northsea_p2h.common.settings import Efficiency, Positive, Settings
from northsea_p2h.common.units import GAS_CONSTANT_J_PER_MOL_K, Floats, Values
from northsea_p2h.scenario.layers import OneOrMany

M_PER_INCH = 0.0254
_PIPE_TEMPERATURE_K = 284.15
_RT_J_PER_KG = 4124 * _PIPE_TEMPERATURE_K
_Z_PER_BAR = 0.00061
_PA_PER_BAR = 1e5
_EROSION = 122.0
"""API 14E's constant of 100, in SI."""
_ROUNDS = 5
"""The compressibility hardly moves, so each round gains two digits."""

SOUND_M_S = math.sqrt(_RT_J_PER_KG)
"""Isothermal flow chokes at this speed."""


class Gas(Settings):
    """To compressors, an ideal gas with a constant compressibility."""

    source: str = ""
    compressibility: Positive = 1.04
    temperature_k: Positive = 288
    molar_mass_g_per_mol: Positive = 2.02
    heat_capacity_ratio: Annotated[float, Field(gt=1)] = 1.41

    # extensions/hydraulics.toml gives the values and their sources.
    delivery_bar: Annotated[float, Field(ge=1, le=350)] = 67
    pipe_diameters_in: Annotated[tuple[Positive, ...], OneOrMany, Field(min_length=1)] = (48,)
    pipe_wall_mm: Positive = 16
    max_parallel_pipes: Annotated[int, Field(ge=1, le=20)] = 1
    erosional_share: Efficiency = 0.5

    @model_validator(mode="after")
    def _hollow(self) -> "Gas":
        if self.bore_m(min(self.pipe_diameters_in)) <= 0:
            raise ValueError("pipe_wall_mm leaves no bore. Give pipe_diameters_in in inches.")
        return self

    def bore_m(self, diameter_in: Values) -> Values:
        return diameter_in * M_PER_INCH - 2 * self.pipe_wall_mm / 1000

    def outer_m(self, bore_m: Values) -> Values:
        return bore_m + 2 * self.pipe_wall_mm / 1000

    def standard_pipes(self) -> tuple[Floats, Floats]:
        """Each choice of diameter and number of parallel lines, as columns; the fewest first."""
        lines = np.arange(1, self.max_parallel_pipes + 1)
        diameters_in, counts = np.meshgrid(sorted(self.pipe_diameters_in), lines)
        return diameters_in.reshape(-1, 1), counts.reshape(-1, 1)

    @property
    def _kj_per_kg(self) -> float:
        """Z·R·T/M, which is pressure over density."""
        molar = self.compressibility * GAS_CONSTANT_J_PER_MOL_K * self.temperature_k
        return molar / self.molar_mass_g_per_mol

    def density_kg_m3(self, pressure_bar: Values) -> Values:
        return pressure_bar * 100 / self._kj_per_kg

    def compression_kwh_per_kg(
        self, inlet_bar: Values, outlet_bar: Values, efficiency: float
    ) -> Values:
        """Adiabatic compression in one stage."""
        power = 1 - 1 / self.heat_capacity_ratio
        return (
            self._kj_per_kg / (efficiency * power) * ((outlet_bar / inlet_bar) ** power - 1) / 3600
        )


def pipe_density_kg_m3(pressure_bar: Values) -> Values:
    return pressure_bar * _PA_PER_BAR / (_compressibility(pressure_bar) * _RT_J_PER_KG)


def mean_bar(inlet_bar: Values, outlet_bar: Values) -> Values:
    both = inlet_bar + outlet_bar
    return 2 / 3 * (both - inlet_bar * outlet_bar / both)


def pipe_outlet_bar(
    inlet_bar: Values, flow_kg_h: Values, length_km: Values, bore_m: Values
) -> Values:
    """Zero where the pressure runs out on the way."""
    friction, outlet = _friction_bar2(flow_kg_h, length_km, bore_m), inlet_bar
    for _ in range(_ROUNDS):
        left = inlet_bar**2 - friction * _compressibility(mean_bar(inlet_bar, outlet))
        outlet = ((left + abs(left)) / 2) ** 0.5
    return outlet


def pipe_inlet_bar(
    outlet_bar: Values, flow_kg_h: Values, length_km: Values, bore_m: Values
) -> Values:
    """What it takes to arrive at `outlet_bar`."""
    friction, inlet = _friction_bar2(flow_kg_h, length_km, bore_m), outlet_bar
    for _ in range(_ROUNDS):
        inlet = (outlet_bar**2 + friction * _compressibility(mean_bar(inlet, outlet_bar))) ** 0.5
    return inlet


def least_bore_m(
    inlet_bar: float, outlet_bar: float, flow_kg_h: Values, length_km: Values, share: float
) -> Values:
    """Of a pipe that arrives at `outlet_bar`, and within `share` of the erosional velocity."""
    # Friction falls with the bore to the power 16/3, and velocity with its square.
    friction = _friction_bar2(flow_kg_h, length_km, 1) * _compressibility(
        mean_bar(inlet_bar, outlet_bar)
    )
    too_fast = pipe_velocity_m_s(outlet_bar, flow_kg_h, 1) / (share * erosional_m_s(outlet_bar))
    return np.maximum((friction / (inlet_bar**2 - outlet_bar**2)) ** (3 / 16), too_fast**0.5)


def pipe_velocity_m_s(pressure_bar: Values, flow_kg_h: Values, bore_m: Values) -> Values:
    return _flux_kg_m2_s(flow_kg_h, bore_m) / pipe_density_kg_m3(pressure_bar)


def erosional_m_s(pressure_bar: Values) -> Values:
    return _EROSION / pipe_density_kg_m3(pressure_bar) ** 0.5


def erosion_floor_bar(flow_kg_h: Values, bore_m: Values, share: float) -> Values:
    """The pressure below which the gas outruns `share` of the erosional velocity. May be huge."""
    density = (_flux_kg_m2_s(flow_kg_h, bore_m) / (share * _EROSION)) ** 2
    ideal_bar = density * _RT_J_PER_KG / _PA_PER_BAR
    return ideal_bar / abs(1 - _Z_PER_BAR * ideal_bar)


def pipe_content_kg(
    inlet_bar: Values, outlet_bar: Values, length_km: Values, bore_m: Values
) -> Values:
    return pipe_density_kg_m3(mean_bar(inlet_bar, outlet_bar)) * _area_m2(bore_m) * length_km * 1000


def pipe_arrival_bar(
    inlet_bar: float, flow_kg_h: float, length_km: float, bore_m: float, max_velocity_m_s: float
) -> float | None:
    """The outlet pressure, or None if the pressure runs out or the gas gets too fast."""
    outlet = pipe_outlet_bar(inlet_bar, flow_kg_h, length_km, bore_m)
    fits = outlet > 0 and pipe_velocity_m_s(outlet, flow_kg_h, bore_m) <= max_velocity_m_s
    return outlet if fits else None


def pipe_capacity_kg_h(
    segments: Sequence[tuple[float, float]],
    inlet_bar: float,
    max_velocity_m_s: float,
    delivery_bar: float = 0,
) -> float:
    """The most that a chain of (length in km, bore in m) carries within both limits."""

    def fits(flow_kg_h: float) -> bool:
        pressure = inlet_bar
        for length_km, bore_m in segments:
            pressure = (
                pipe_arrival_bar(pressure, flow_kg_h, length_km, bore_m, max_velocity_m_s) or 0
            )
            if not pressure:
                return False
        return pressure >= delivery_bar

    low, high = 0.0, max_velocity_m_s / pipe_velocity_m_s(inlet_bar, 1, min(b for _, b in segments))
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low


def _compressibility(pressure_bar: Values) -> Values:
    return 1 + _Z_PER_BAR * pressure_bar


def _area_m2(bore_m: Values) -> Values:
    return math.pi / 4 * bore_m**2


def _flux_kg_m2_s(flow_kg_h: Values, bore_m: Values) -> Values:
    return flow_kg_h / 3600 / _area_m2(bore_m)


def _friction_bar2(flow_kg_h: Values, length_km: Values, bore_m: Values) -> Values:
    """The fall in the square of the pressure, for an ideal gas."""
    darcy = 0.032 / (bore_m / M_PER_INCH) ** (1 / 3)
    flux = _flux_kg_m2_s(flow_kg_h, bore_m)
    return darcy * length_km * 1000 / bore_m * _RT_J_PER_KG * flux**2 / _PA_PER_BAR**2
