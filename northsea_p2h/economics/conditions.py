"""What holds for every part of a chain in one year: finance, wind, layout, gas and trends."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, model_validator

from northsea_p2h.common.settings import Efficiency, NonNegative, Positive, Settings
from northsea_p2h.common.units import HOURS_PER_YEAR, Values
from northsea_p2h.economics.bill import Currency
from northsea_p2h.economics.finance import Finance
from northsea_p2h.economics.gas import Gas
from northsea_p2h.wind.shear import Shear


class WindAssumptions(Settings):
    source: str = ""
    turbine: str
    turbine_sheet: str | None = None
    """The sheet that holds its power curve, if `turbine` is a workbook."""
    hub_height_m: Positive | None = None
    weibull_k: Annotated[float, Field(ge=1, le=5)]
    """The shape where a wind layer gives none, and at a hypothetical site."""
    yield_factor: Annotated[float, Field(gt=0, le=2)] = 1
    shear: Shear = Shear()


class Layout(Settings):
    source: str = ""
    power_density_mw_km2: Positive
    farm_mw: Positive
    cluster_mw: Positive
    max_platform_distance_km: Positive
    min_shore_km: NonNegative = 0
    """For a scenario that gives no limit of its own."""
    max_fixed_depth_m: NonNegative
    min_floating_depth_m: NonNegative | None = None
    """From here to `max_fixed_depth_m`, each turbine and platform takes the cheaper foundation."""
    array_voltage_kv: Positive
    array_current_ka: Positive
    power_factor: Efficiency

    @model_validator(mode="after")
    def _nested(self) -> "Layout":
        if self.farm_mw > self.cluster_mw:
            raise ValueError("farm_mw is above cluster_mw. Lower it.")
        if (self.min_floating_depth_m or 0) > self.max_fixed_depth_m:
            raise ValueError(
                "between max_fixed_depth_m and min_floating_depth_m, nothing could be built. Raise "
                "the first, or lower the second."
            )
        return self

    def spacing_km(self, rating_mw: float) -> float:
        return math.sqrt(rating_mw / self.power_density_mw_km2)

    def turbines_per_string(self, rating_mw: float) -> int:
        """What a three-phase cable carries, less one turbine in reserve."""
        cable_mw = math.sqrt(3) * self.array_current_ka * self.array_voltage_kv * self.power_factor
        return max(1, math.floor(cable_mw / rating_mw) - 1)


class Trends(Settings):
    """Named series of shares of the base year's value. One number holds for every year."""

    source: str = ""
    method: Literal["exponential", "hold"] = "exponential"
    base_year: int = 2020
    shares: dict[str, dict[int, Positive] | Positive] = {}
    compounding: tuple[str, ...] = ()
    """Series that are exponential under either method."""

    def share(self, name: str, year: int) -> float:
        """The value in `year` over that in the base year."""
        given = self.shares[name]
        if not isinstance(given, dict):
            return given
        points = {self.base_year: 1.0, **given}
        if len(points) == 1:
            return 1.0
        elapsed = np.array(sorted(points)) - self.base_year
        values = np.array([points[key] for key in sorted(points)])
        if self.method == "hold" and name not in self.compounding:
            return float(np.interp(year - self.base_year, elapsed, values))
        # Least squares on the logarithms, through the base year.
        rate = elapsed @ np.log(values) / (elapsed @ elapsed)
        return float(np.exp(rate * (year - self.base_year)))


@dataclass(frozen=True)
class Conditions:
    year: int
    finance: Finance
    wind: WindAssumptions
    layout: Layout
    gas: Gas
    trends: Mapping[str, float]
    """Each trend's share in this year."""
    currency: Currency

    def trend(self, name: str | None) -> float:
        return self.trends.get(name or "", 1.0)

    def gross_factor(self, capacity_factor: Values) -> Values:
        """This year's gross capacity factor."""
        return np.minimum(1, capacity_factor * (self.wind.yield_factor * self.trend("yield")))

    def gross_mwh(self, capacity_factor: Values, capacity_mw: Values) -> Values:
        return self.gross_factor(capacity_factor) * (capacity_mw * HOURS_PER_YEAR)
