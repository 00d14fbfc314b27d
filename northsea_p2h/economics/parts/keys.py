"""The keys that every part of a set may have: its place, linear rates, life and losses."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from northsea_p2h.common.settings import Loss, NonNegative, Positive, Settings, Share
from northsea_p2h.common.units import Values
from northsea_p2h.economics.bill import Category, Phase
from northsea_p2h.scenario.layers import OneOrMany

WAKES = "wakes"
"""The part whose first `energy_loss` is a set's flat wake loss."""


class Installation(Settings):
    """A reference cost, of which shares grow in proportion to depth and to port distance."""

    eur_per_kw: NonNegative
    depth_share: Share = 0
    reference_depth_m: Positive = 1
    distance_share: Share = 0
    reference_distance_km: Positive = 1

    def scaled_eur_per_kw(self, depth_m: Values, port_km: Values) -> Values:
        factor = 1 - self.depth_share - self.distance_share
        if self.depth_share:
            factor = factor + self.depth_share / self.reference_depth_m * depth_m
        if self.distance_share:
            factor = factor + self.distance_share / self.reference_distance_km * port_km
        return self.eur_per_kw * factor


class PartKeys(Settings):
    """docs/assumptions.md explains each key."""

    name: str
    model: str = "linear"
    source: str = ""
    component: str = ""
    category: Category = "wind"
    iso_code: str = ""
    phase: Phase | None = None
    enabled: bool = True
    replaces: Annotated[tuple[str, ...], OneOrMany] = ()
    in_every_chain: bool = False

    at: Literal["platform", "turbine"] = "platform"
    foundation: Literal["fixed", "floating"] | None = None
    max_depth_m: Positive | None = None
    sized_on: Literal["wind", "flow", "electrolyser"] = "wind"
    length_km: NonNegative | None = None
    max_length_km: Positive | None = None

    cost_factor: NonNegative = 1
    floating_factor: NonNegative = 1
    eur_per_kw: NonNegative = 0
    eur_per_kw_per_m_depth: NonNegative = 0
    eur_per_kw_km: NonNegative = 0
    eur_per_km: NonNegative = 0
    installation: Installation | None = None
    eur_per_kw_year: NonNegative = 0
    eur_per_mwh: NonNegative = 0
    decommissioning_eur_per_kw: NonNegative = 0

    life_years: Annotated[float, Field(ge=1, le=400)] | None = None
    maintenance_share: Share = 0
    decommissioning_of_installation: NonNegative = 0
    decommissioning_of_equipment: NonNegative = 0
    trend: str | None = None
    installation_trend: str | None = None

    loss: Annotated[tuple[Loss, ...], OneOrMany] = ()
    energy_loss: Annotated[tuple[Loss, ...], OneOrMany] = ()
    loss_per_km: Annotated[float, Field(ge=0, lt=0.01)] = 0
    includes_wake_loss: Loss | None = None
    energy_loss_with_regional_wakes: Loss = 0

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.foundation and (self.loss or self.energy_loss or self.loss_per_km):
            raise ValueError("a loss can't depend on the foundation. Give it a part of its own.")
        if self.eur_per_mwh and self.at != "turbine":
            raise ValueError("eur_per_mwh is paid by each turbine. Set at = 'turbine'.")
        return self

    @property
    def heading(self) -> str:
        return self.component or self.name

    @property
    def differs_afloat(self) -> bool:
        return self.foundation is not None or self.floating_factor != 1

    @property
    def flat_wake_loss(self) -> float:
        """The share of its losses that regional wakes replace."""
        if self.includes_wake_loss is not None:
            return self.includes_wake_loss
        return self.energy_loss[0] if self.name == WAKES and self.energy_loss else 0.0
