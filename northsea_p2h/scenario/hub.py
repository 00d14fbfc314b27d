"""The `[hub]` table of a scenario: several farms that share an export route."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from northsea_p2h.common.settings import NonNegative, Positive, Settings, Share
from northsea_p2h.scenario.layers import OneOrMany, OptionTable


def _certain(year: Any) -> Any:
    return year if isinstance(year, dict) else {year: 1.0}


def _complete(chances: dict[int, float]) -> dict[int, float]:
    if abs(sum(chances.values()) - 1) > 1e-6:
        raise ValueError(f"the probabilities add up to {sum(chances.values()):g}. Make it 1.")
    return {year: chance for year, chance in chances.items() if chance > 0}


Starts = Annotated[dict[int, Share], BeforeValidator(_certain), AfterValidator(_complete)]
"""The probability of each year in which building may start."""
CapacityFactor = Annotated[float, Field(ge=0.01, le=1)]


class Farm(Settings):
    name: str = ""
    capacity_mw: Positive
    start: Starts | None = None
    capacity_factor: CapacityFactor | None = None


class Hub(OptionTable):
    depth_m: NonNegative
    distance_km: NonNegative
    capacity_factor: CapacityFactor
    farms: tuple[Farm, ...] = Field(min_length=1)
    island_start: Starts | None = None
    hydrogen_shares: Annotated[tuple[Share, ...], OneOrMany, Field(min_length=1)] = (0.0, 0.5, 1.0)
    hydrogen_eur_per_kg: NonNegative | None = None
    electricity_eur_per_mwh: NonNegative | None = None
