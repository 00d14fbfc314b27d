"""Regional wakes: a turbine loses what it would in an endless farm of the density that it feels.

The felt density is all other capacity, weighted by distance and by the wind rose. The endless
farm's loss follows from the boundary layer's momentum balance (Frandsen 1992).
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from types import ModuleType

import numpy as np

from northsea_p2h.common.units import Floats, Values
from northsea_p2h.scenario.wakes import SECTORS, WakeAssumptions
from northsea_p2h.wind import weibull
from northsea_p2h.wind.turbine import Turbine

ROOT_STEP = 0.02
"""Losses are tabulated at these steps of the root of the density in MW/km²."""
_REACH_LENGTHS = 6
"""Beyond so many decay lengths lies 0.2 % of the weight."""
_NODES_PER_BLOCK = 64
_FEW_CELLS = 1000
_FINE_M_S = np.arange(0.005, 45, 0.01)


@dataclass(frozen=True)
class WakeModel:
    """Densities are in MW/km². Maps have square cells, north up."""

    turbine: Turbine
    assumptions: WakeAssumptions

    @property
    def reach_km(self) -> float:
        return _REACH_LENGTHS * self.assumptions.far_km

    def weight_per_km2(self, east_km: Values, north_km: Values) -> Floats:
        """The density felt from 1 MW that lies so far east and north. Nothing feels itself."""
        given, km = self.assumptions, np.hypot(east_km, north_km)
        near_km = given.near_rotors * self.turbine.rotor_diameter_m / 1000
        along = given.near_share / near_km * np.exp(-km / near_km)
        along = along + (1 - given.near_share) / given.far_km * np.exp(-km / given.far_km)
        bearing = np.degrees(np.arctan2(east_km, north_km))
        shares = np.array(given.rose) / np.mean(given.rose)
        around = np.interp(bearing, np.arange(SECTORS) * 360 / SECTORS, shares, period=360)
        ring_km = np.where((km > 0) & (km <= self.reach_km), 2 * np.pi * km, np.inf)
        return given.strength * around * along / ring_km

    def kernel(self, cell_km: float, shape: tuple[int, ...]) -> Floats:
        """The density felt around 1 MW in the middle cell, as far as a map of this shape needs."""
        reach = math.ceil(self.reach_km / cell_km)
        south, east = (np.arange(-min(reach, n - 1), min(reach, n - 1) + 1) for n in shape)
        return self.weight_per_km2(-east * cell_km, south[:, None] * cell_km)

    def felt_density(self, mw: Floats, cell_km: float) -> Floats:
        """What each cell of a map of capacities feels from all the other cells."""
        return convolve(mw, self.kernel(cell_km, mw.shape))

    def thrust_coefficient(self, speed_m_s: Floats) -> Floats:
        turbine, given = self.turbine, self.assumptions
        if turbine.thrust_coefficients:
            running = np.array(turbine.powers_mw) > 0
            speeds_m_s, thrusts = np.array([turbine.speeds_m_s, turbine.thrust_coefficients])
            return np.interp(speed_m_s, speeds_m_s[running], thrusts[running])
        rated_m_s = (turbine.rating_mw / turbine.mw_per_speed_cubed) ** (1 / 3)
        falling = np.minimum(1, rated_m_s / speed_m_s) ** given.thrust_exponent
        return given.thrust_below_rated * falling

    def waked_speed_m_s(self, free_m_s: Values, density: float) -> Floats:
        """The hub speed in an endless farm, under the same geostrophic wind as the free speed."""
        above = np.interp(free_m_s, _FINE_M_S, self._geostrophic_m_s(0))
        # In a dense farm the curve dips just above rated speed, and the lowest speed counts.
        return np.interp(above, np.maximum.accumulate(self._geostrophic_m_s(density)), _FINE_M_S)

    def loss(self, density: Values, mean_m_s: Values, k: Values) -> Floats:
        """The share of a year's energy lost at a felt density, in a free Weibull wind."""
        density, mean_m_s, k = np.broadcast_arrays(density, mean_m_s, k)
        known = np.isfinite(density + mean_m_s + k)
        node = np.sqrt(density[known]) / ROOT_STEP
        blocks = int(node.max(initial=0) + 1) // _NODES_PER_BLOCK + 1
        means = np.interp(mean_m_s[known], weibull.MEANS_M_S, np.arange(weibull.MEANS_M_S.size))
        found = np.zeros(node.shape)
        for shape, here, weight in weibull.nearest_shapes(k[known]):
            table = np.hstack([_losses(self, shape, block) for block in range(blocks)])
            found[here] += weight * _bilinear(table, means[here], node[here])
        result = np.full(density.shape, np.nan)
        result[known] = found
        return result

    def farm_loss(self, mw: Floats, cell_km: float, mean_m_s: float, k: float) -> float:
        """The mean loss of all the capacity on a map, in one free wind."""
        losses = self.loss(self.felt_density(mw, cell_km)[mw > 0], mean_m_s, k)
        return float(np.average(losses, weights=mw[mw > 0]))

    def square_farm_loss(self, turbines: int, cell_km: float, mean_m_s: float, k: float) -> float:
        """The mean loss of a lone farm, filled row by row, with one turbine to a cell."""
        side = math.ceil(math.sqrt(turbines))
        stands = np.arange(side * side).reshape(side, side) < turbines
        return self.farm_loss(stands * float(self.turbine.rating_mw), cell_km, mean_m_s, k)

    def _geostrophic_m_s(self, density: float) -> Floats:
        """The drag law, for each of `_FINE_M_S` at the hub: thrust adds to the sea's own drag."""
        turbine, given = self.turbine, self.assumptions
        hub_m, kappa = turbine.hub_height_m, given.von_karman
        swept_share = math.pi * (turbine.rotor_diameter_m / 2000) ** 2 * density / turbine.rating_mw
        sea_drag = (kappa / math.log(hub_m / given.roughness_m)) ** 2
        drag = sea_drag + self.thrust_coefficient(_FINE_M_S) * swept_share / 2
        friction_m_s = _FINE_M_S * np.sqrt(drag)
        rossby = np.log(friction_m_s / (given.coriolis_per_s * hub_m))
        along_m_s = _FINE_M_S + friction_m_s / kappa * (rossby - given.drag_law_a)
        return np.hypot(along_m_s, given.drag_law_b * friction_m_s / kappa)


def middle_of(kernel: Floats, shape: tuple[int, ...]) -> Floats:
    """As much of a kernel as a map of this shape needs."""
    rows, columns = (max(0, k // 2 - n + 1) for k, n in zip(kernel.shape, shape, strict=True))
    return kernel[rows : kernel.shape[0] - rows, columns : kernel.shape[1] - columns]


def convolve(mw: Floats, kernel: Floats) -> Floats:
    """By FFT, padded so that nothing wraps round. The kernel's middle is the source."""
    halves = [n // 2 for n in kernel.shape]
    size = [n + h for n, h in zip(mw.shape, halves, strict=True)]
    fft: ModuleType = np.fft
    if mw.size > _FEW_CELLS:  # scipy is quicker on a map, but slower to import than one farm takes
        import scipy.fft

        fft, size = scipy.fft, [scipy.fft.next_fast_len(n, True) for n in size]
    whole = fft.irfft2(fft.rfft2(mw, size) * fft.rfft2(kernel, size), size)
    return np.maximum(whole[halves[0] :, halves[1] :][: mw.shape[0], : mw.shape[1]], 0)


@lru_cache(maxsize=512)
def _losses(model: WakeModel, k: float, block: int) -> Floats:
    """For each mean speed (rows), at one block of the densities (columns)."""
    times = weibull.probabilities(k)
    free = times @ model.turbine.power_share(weibull.CLASSES_M_S)
    lost = times @ _lost_power(model, block)
    return np.divide(lost, free[:, None], out=np.zeros(lost.shape), where=free[:, None] > 0)


@lru_cache(maxsize=32)
def _lost_power(model: WakeModel, block: int) -> Floats:
    """For each class of free speed (rows). A storm stops the waked turbine with the free one."""
    roots = (block * _NODES_PER_BLOCK + np.arange(_NODES_PER_BLOCK)) * ROOT_STEP
    speeds_m_s = [model.waked_speed_m_s(weibull.CLASSES_M_S, root**2) for root in roots]
    free = model.turbine.power_share(weibull.CLASSES_M_S)
    return np.maximum(free - model.turbine.power_share(speeds_m_s), 0).T


def _bilinear(table: Floats, rows: Floats, columns: Floats) -> Floats:
    row, column = np.minimum(rows.astype(int), len(table) - 2), columns.astype(int)
    down, across = rows - row, columns - column
    upper, lower = (
        table[r, column] * (1 - across) + table[r, column + 1] * across for r in (row, row + 1)
    )
    return upper * (1 - down) + lower * down
