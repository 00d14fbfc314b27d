"""From a climate at the files' heights to a turbine's wind and yield at its hub."""

import math
from collections.abc import Sequence

import numpy as np

from northsea_p2h.common.notes import Notes
from northsea_p2h.common.parallel import parallel_map
from northsea_p2h.common.units import Floats, Ints
from northsea_p2h.data.netcdf.times import LEAST_COVER
from northsea_p2h.data.units import warn_if_unusual
from northsea_p2h.wind.hourly import histogram
from northsea_p2h.wind.hourly.climate import Climate
from northsea_p2h.wind.shear import Shear
from northsea_p2h.wind.turbine import Turbine

_MOST_CALM = 0.01
_MOST_CALM_IN_A_CELL = 0.1
_CELLS_PER_TASK = 2500


def level_weights(
    heights_m: Sequence[float], hub_height_m: float, shear: Shear, notes: Notes
) -> dict[float, float]:
    """One or two heights, each with the weight of its speed in the speed at the hub.

    Between two heights the profile is the log law through both; beyond them it is `shear`.
    """
    below = max((h for h in heights_m if h <= hub_height_m), default=min(heights_m))
    above = min((h for h in heights_m if h >= hub_height_m), default=max(heights_m))
    if below == above:
        factor = shear.factor(below, hub_height_m)
        if below != hub_height_m:
            notes.remark(
                f"The wind at {below:g} m was taken to the hub at {hub_height_m:g} m "
                f"with a factor of {factor:.3f}."
            )
        return {below: factor}
    notes.remark(
        f"The wind at {hub_height_m:g} m was interpolated between {below:g} and {above:g} m."
    )
    share = math.log(hub_height_m / below) / math.log(above / below)
    return {below: 1 - share, above: share}


def note_missing(missing: int, values: int, notes: Notes) -> None:
    if missing:
        notes.remark(
            f"{missing:,} of {values:,} values ({100 * missing / values:.3g} %) are missing or "
            "impossible, and were left out."
        )


def note_calms(calms: Ints, values: Ints, notes: Notes) -> None:
    """Warn of more zeros than wind has, overall or in any one cell. Both counts are by cell."""
    share, worst = calms.sum() / max(values.sum(), 1), (calms / np.maximum(values, 1)).max()
    if share > _MOST_CALM or worst > _MOST_CALM_IN_A_CELL:
        notes.warn(
            f"{100 * share:.3g} % of the values are exactly zero (up to {100 * worst:.3g} % in one "
            "cell), and were read as calm. If zero marks missing data, set nodata = 0 (--nodata 0)."
        )


class HubWind:
    """A turbine's wind in the cells of a climate, which are numbered row by row."""

    def __init__(self, climate: Climate, turbine: Turbine, shear: Shear, notes: Notes) -> None:
        weights = level_weights(climate.heights_m, turbine.hub_height_m, shear, notes)
        self._levels = [
            np.ascontiguousarray(level).reshape(-1, level.shape[-1])
            for level in (climate.classes[climate.heights_m.index(h)] for h in weights)
        ]
        self._weights = np.array([*weights.values(), 0.0][:2])
        self._bits, self._curve = climate.bits, histogram.summed_curve(turbine)
        totals = np.array([level.sum(axis=1) for level in self._levels])
        counts = histogram.counts(totals)
        self.valid_share = counts.min(axis=0) / climate.steps
        enough = self.valid_share >= LEAST_COVER
        means_m_s = self._weights[: len(totals)] @ histogram.mean_m_s(totals)
        self.mean_m_s = np.where(enough, means_m_s, np.nan)
        """NaN in cells with too few time steps."""
        values = counts.size * climate.steps
        note_missing(values - int(counts.sum()), values, notes)
        note_calms(histogram.counts(np.array([lv[:, 0] for lv in self._levels])), counts, notes)
        if not enough.all():
            notes.warn(
                f"{np.count_nonzero(~enough):,} of {enough.size:,} cells have under "
                f"{100 * LEAST_COVER:.0f} % of their hours, and so have no data."
            )
        if enough.any():
            _note_range(self.mean_m_s[enough], turbine.hub_height_m, notes)

    def yields(self, cells: Ints, scale: Floats | float = 1.0) -> tuple[Floats, Floats]:
        """The capacity factor and the Weibull shape of `cells`, with all speeds times `scale`."""
        weights = np.broadcast_to(scale, cells.shape)[:, None] * self._weights

        def some(start: int) -> tuple[Floats, Floats]:
            part = slice(start, start + _CELLS_PER_TASK)
            lower, upper = self._levels[0], self._levels[-1]
            return histogram.yields(
                lower, upper, self._bits, cells[part], weights[part], self._curve
            )

        parts = list(parallel_map(some, range(0, max(len(cells), 1), _CELLS_PER_TASK)))
        factors, squares = np.concatenate(parts, axis=1)
        means_m_s = self.mean_m_s[cells] * scale
        known = np.isfinite(means_m_s)
        shapes = fitted_weibull_k(squares / np.maximum(means_m_s, 1e-9) ** 2)
        return np.where(known, np.clip(factors, 0, 1), np.nan), np.where(known, shapes, np.nan)


def fitted_weibull_k(moment_ratio: Floats) -> Floats:
    """The shape from 1 to 5 with this mean square over squared mean."""
    shapes = np.linspace(5, 1, 401)
    ratios = [math.gamma(1 + 2 / k) / math.gamma(1 + 1 / k) ** 2 for k in shapes]
    return np.interp(moment_ratio, ratios, shapes)


def _note_range(means_m_s: Floats, hub_height_m: float, notes: Notes) -> None:
    notes.facts["range"] = (
        f"mean speed {means_m_s.min():.2f} to {means_m_s.max():.2f} m/s at {hub_height_m:g} m"
    )
    warn_if_unusual(float(np.median(means_m_s)), notes)
