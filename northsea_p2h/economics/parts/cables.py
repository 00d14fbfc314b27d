"""Array and export cables."""

import numpy as np
from pydantic import Field, model_validator

from northsea_p2h.common.settings import NonNegative, Positive, Settings, Share
from northsea_p2h.common.units import Values
from northsea_p2h.economics.parts.base import Part, Stage


class Laying(Settings):
    """A reference farm's cost of laying, of which shares grow with length and port distance."""

    reference_eur: NonNegative
    reference_mw: Positive
    length_share: Share
    reference_length_km: Positive
    distance_share: Share = 0
    reference_distance_km: Positive = 1

    def eur(self, stage: Stage, cable_km: Values) -> Values:
        sites = stage.sites
        sailing = self.distance_share * sites.clusters.port_km / self.reference_distance_km
        lump = 1 - self.length_share - self.distance_share + sailing
        lump_size = np.minimum(1, sites.wind_mw / self.reference_mw)
        by_length = self.length_share * cable_km / self.reference_length_km
        return self.reference_eur * (lump * lump_size + by_length)


class ArrayCables(Part):
    """The strings that join the turbines to the platform, as laid out for each cluster."""

    needs = "electricity"

    loss_w_per_m_phase: NonNegative
    laying: Laying | None = None

    def line_km(self, stage: Stage) -> Values:
        return stage.sites.clusters.array_cable_km

    def installation_eur(self, stage: Stage) -> Values:
        laying = self.laying.eur(stage, self.line_km(stage)) if self.laying else 0.0
        return laying + super().installation_eur(stage)

    def power_loss(self, stage: Stage) -> Values:
        return 3 * self.loss_w_per_m_phase * self.line_km(stage) / 1000 / stage.flow.rated_mw


class AcCables(Part):
    """Charging current takes a share of an AC cable that grows with its length, so more are laid.

    The rates are for a cable that carries no charging current.
    """

    needs = "electricity"

    compensation_eur_per_kw_km: NonNegative = 0
    critical_length_km: Positive
    """Where the charging current alone fills the cable."""
    max_length_km: Positive

    @model_validator(mode="after")
    def _carries_power(self) -> "AcCables":
        if self.max_length_km >= self.critical_length_km:
            raise ValueError("at critical_length_km a cable carries nothing. Lower max_length_km.")
        return self

    def equipment_eur(self, stage: Stage) -> Values:
        length_km = np.minimum(self.line_km(stage), self.max_length_km)
        cables = 1 / np.sqrt(1 - (length_km / self.critical_length_km) ** 2)
        rate = (self.eur_per_kw_km + self.compensation_eur_per_kw_km) * cables
        # The linear rate is added for every part.
        return (rate - self.eur_per_kw_km) * self.size_kw(stage) * length_km


class DcCables(Part):
    """As many cables as the power needs, of the cheapest cross-section."""

    needs = "electricity"

    voltage_kv: Positive
    current_ka_by_mm2: dict[Positive, Positive] = Field(min_length=1)
    eur_per_km_per_mm2: NonNegative
    eur_per_km_per_kv: NonNegative
    offset_eur_per_km: float
    laying: Laying

    def equipment_eur(self, stage: Stage) -> Values:
        return self._cheapest(stage)[0]

    def installation_eur(self, stage: Stage) -> Values:
        return self._cheapest(stage)[1] + super().installation_eur(stage)

    def _cheapest(self, stage: Stage) -> Values:
        """Equipment and installation of the cross-section for which their sum is least."""
        options = []
        for section_mm2, current_ka in self.current_ka_by_mm2.items():
            cables = np.ceil(stage.flow.rated_mw / (self.voltage_kv * current_ka))
            cable_km = cables * self.line_km(stage)
            eur_per_km = (
                self.eur_per_km_per_mm2 * section_mm2
                + self.eur_per_km_per_kv * self.voltage_kv
                + self.offset_eur_per_km
            )
            options.append((eur_per_km * cable_km, self.laying.eur(stage, cable_km)))
        costs = np.array(options)
        return np.take_along_axis(costs, costs.sum(1).argmin(0)[None, None], 0)[0]
