"""Platforms, stations and artificial islands."""

from typing import Literal

import numpy as np

from northsea_p2h.common.settings import NonNegative, Positive, Settings
from northsea_p2h.common.units import Values
from northsea_p2h.economics.parts.base import Part, Stage


class Topside(Settings):
    """Masses and volume for each MW of a module."""

    total_t_per_mw: Positive
    steel_t_per_mw: Positive
    auxiliary_t_per_mw: Positive
    volume_m3_per_mw: Positive
    volume_m3_per_mw2: NonNegative = 0


class FixedPlatform(Part):
    """Topsides on jackets, in equal modules, since one module's cost grows with its square.

    The masses of jacket, anodes, coating and piles follow the regressions in Fernandes (2020).
    """

    topside: Topside
    module_mw: Positive
    structure_share: Positive = 1
    steel_eur_per_t: NonNegative
    auxiliary_eur_per_t: NonNegative
    coating_eur_per_m2: NonNegative
    coating_m2_per_t: NonNegative
    grating_eur_per_m2: NonNegative
    grating_m2_per_m3: NonNegative
    jacket_eur_per_t: NonNegative
    anodes_eur_per_t: NonNegative
    piles_eur_per_t: NonNegative

    def equipment_eur(self, stage: Stage) -> Values:
        modules = np.ceil(stage.sites.wind_mw / self.module_mw - 1e-9)
        power_mw, top = stage.sites.wind_mw / modules, self.topside
        steel_t, auxiliary_t = top.steel_t_per_mw * power_mw, top.auxiliary_t_per_mw * power_mw
        volume_m3 = (top.volume_m3_per_mw2 * power_mw + top.volume_m3_per_mw) * power_mw
        topside_eur = (
            self.steel_eur_per_t * steel_t
            + self.auxiliary_eur_per_t * auxiliary_t
            + self.coating_eur_per_m2 * self.coating_m2_per_t * (steel_t + auxiliary_t)
            + self.grating_eur_per_m2 * self.grating_m2_per_m3 * volume_m3
        )
        jacket_t_per_m = np.maximum(0, 0.018225 * top.total_t_per_mw * power_mw - 15.7927)
        jacket_t = jacket_t_per_m * self.depth_m(stage)
        jacket_eur = (
            self.jacket_eur_per_t * jacket_t
            + self.anodes_eur_per_t * (0.0095 * jacket_t + 7.5265)
            + self.coating_eur_per_m2 * (1.0662 * jacket_t + 597.33)
            + self.piles_eur_per_t * 8 * jacket_t**0.5574
        )
        return self.structure_share * modules * (topside_eur + jacket_eur)


class ShareOfComponent(Part):
    """Equipment priced as a share of a component earlier in the chain."""

    of: str
    share: NonNegative

    def equipment_eur(self, stage: Stage) -> Values:
        return self.share * sum(
            stage.sites.total(item.equipment_eur) if item.per_turbine else item.equipment_eur
            for item in stage.items
            if item.component == self.of
        )


class Island(Part):
    """A cluster's share, by capacity, of a round island that serves a whole hub."""

    type: Literal["revetment", "caisson", "floating"]
    hub_mw: Positive
    footprint_m2_per_mw: Positive
    freeboard_m: NonNegative
    revetment_eur_per_m: NonNegative
    revetment_full_depth_m: Positive
    sand_eur_per_m3: NonNegative
    harbour_eur: NonNegative
    caisson_factor: Positive
    floating_eur_per_mw: NonNegative
    quoted_eur: NonNegative | None = None
    """The price of the whole island, in place of the estimate."""

    def capex_eur(self, depth_m: Values, hub_mw: Values) -> Values:
        """The whole island."""
        if self.quoted_eur is not None:
            return self.quoted_eur
        if self.type == "floating":
            return self.floating_eur_per_mw * hub_mw
        area_m2, height_m = self.footprint_m2_per_mw * hub_mw, depth_m + self.freeboard_m
        revetted = np.minimum(1, height_m / (self.revetment_full_depth_m + self.freeboard_m))
        rock_eur = (
            self.revetment_eur_per_m * 2 * np.sqrt(np.pi * area_m2) * revetted
            + self.sand_eur_per_m3 * area_m2 * height_m
            + self.harbour_eur
        )
        return rock_eur * (self.caisson_factor if self.type == "caisson" else 1)

    def equipment_eur(self, stage: Stage) -> Values:
        hub_mw = np.maximum(self.hub_mw, stage.sites.wind_mw)
        return self.capex_eur(self.depth_m(stage), hub_mw) * stage.sites.wind_mw / hub_mw
