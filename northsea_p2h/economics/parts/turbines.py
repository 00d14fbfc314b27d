"""Turbines and their foundations."""

import math

import numpy as np
from pydantic import Field

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.settings import NonNegative, Positive
from northsea_p2h.common.units import Values
from northsea_p2h.economics.parts.base import Part, Stage
from northsea_p2h.wind.turbine import Turbine


class LogTurbine(Part):
    """A price that grows with the logarithm of the rating (Fernandes 2020)."""

    prices_turbines = True

    markup: Positive
    eur_per_log_mw: Positive
    offset_eur: float

    def equipment_eur(self, stage: Stage) -> Values:
        each = self.each_eur(stage.sites.turbine)
        return each if self.at == "turbine" else each * stage.sites.clusters.turbines

    def each_eur(self, turbine: Turbine) -> float:
        each = self.markup * (self.eur_per_log_mw * math.log(turbine.rating_mw) + self.offset_eur)
        if each <= 0:
            raise InputError(
                f"parts.{self.name} gives no price for a turbine of {turbine.rating_mw:g} MW."
                " Choose a larger turbine, or a set that prices turbines per kW."
            )
        return each


class Monopile(Part):
    """Steel by weight, from the mass regressions that Fernandes (2020) uses."""

    prices_turbines = True

    pile_eur_per_t: NonNegative
    transition_piece_eur_per_t: NonNegative

    def equipment_eur(self, stage: Stage) -> Values:
        # The regressions overflow in deep water, where there are no monopiles to price.
        depth_m = np.minimum(self.depth_m(stage), stage.conditions.layout.max_fixed_depth_m)
        each = self.each_eur(stage.sites.turbine, depth_m)
        return each if self.at == "turbine" else each * stage.sites.clusters.turbines

    def each_eur(self, turbine: Turbine, depth_m: Values) -> Values:
        rating_mw, root = turbine.rating_mw, np.sqrt(depth_m)
        nacelle_t = 2.082 * rating_mw**2 + 44.59 * rating_mw + 22.48
        above_water = (
            (1000 * rating_mw) ** 1.5 + turbine.hub_height_m**3.7 / 10 + (1000 * nacelle_t) ** 1.13
        )
        pile_t = (above_water + 2100 * depth_m**2 * np.sqrt(root)) / 1e4
        transition_t = np.exp(2.77 + 1.04 * math.sqrt(rating_mw) + 0.00127 * depth_m * root)
        return self.pile_eur_per_t * pile_t + self.transition_piece_eur_per_t * transition_t


class TabulatedMonopile(Monopile):
    """Rates at some depths. Beyond them the cost changes in proportion to that of the steel."""

    eur_per_kw_by_depth_m: dict[Positive, NonNegative] = Field(min_length=1)
    pile_eur_per_t: Positive

    def each_eur(self, turbine: Turbine, depth_m: Values) -> Values:
        depths_m, rates = np.array(sorted(self.eur_per_kw_by_depth_m.items())).T
        steel_eur = super().each_eur
        beyond = steel_eur(turbine, depth_m) / steel_eur(turbine, depth_m.clip(*depths_m[[0, -1]]))
        return np.interp(depth_m, depths_m, rates) * beyond * turbine.rating_mw * 1000


class AtReferenceDepth(Part):
    """A rate that holds at one depth, with a slope on either side of it."""

    prices_turbines = True

    reference_depth_m: Positive
    slope_eur_per_kw_per_m: NonNegative

    def equipment_eur(self, stage: Stage) -> Values:
        deeper_m = self.depth_m(stage) - self.reference_depth_m
        extra = np.maximum(self.slope_eur_per_kw_per_m * deeper_m, -self.eur_per_kw)
        return extra * self.size_kw(stage)
