"""The thesis's site through our chain, with or without the thesis's mistakes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.units import HHV_KWH_PER_KG, LHV_KWH_PER_KG
from northsea_p2h.economics.bill import Item
from northsea_p2h.economics.finance import annuity
from northsea_p2h.economics.parts.base import Chain, Stage
from northsea_p2h.economics.parts.electrolyser import Electrolyser
from northsea_p2h.economics.pricing import Costs, price, stages
from northsea_p2h.economics.sites import Sites
from northsea_p2h.study.uniform_sites import uniform_sites

YEARS = 30
_LAST_REPLACEMENT_YEAR = 28
_PRICE_RISE = 0.02
_DEPTH_M = 25
"""Any that the island allows: no cost depends on it."""
_SITE = {"site.distance_km": 250, "site.capacity_factor": 0.45, "parts.trunk.reused_km": 75}
# Table 6.4.
COMPRESSORS_MW = {"in_turbine": 141, "island": 135, "onshore": 219}


@dataclass(frozen=True)
class Design:
    model: YearAssumptions
    name: str
    sites: Sites
    chain: Chain

    @classmethod
    def of(cls, base: Assumptions, name: str, changes: Mapping[str, Any] | None = None) -> "Design":
        keys = {**_SITE, **(changes or {})}
        distance_km, factor = keys.pop("site.distance_km"), keys.pop("site.capacity_factor")
        model = base.overridden(keys).model()
        return cls(
            model, name, uniform_sites(model, _DEPTH_M, distance_km, factor), model.chain(name)
        )

    def with_published_yield(self) -> "Design":
        """An efficiency on the higher heating value, divided by the lower one."""

        def overstated(part: Electrolyser) -> Electrolyser:
            use = part.kwh_per_kg(self.stages[0]) * LHV_KWH_PER_KG / HHV_KWH_PER_KG
            return part.model_copy(update={"use_kwh_per_kg": use, "efficiency_loss_per_1000_h": 0})

        chain = (overstated(p) if isinstance(p, Electrolyser) else p for p in self.chain)
        return replace(self, chain=self.chain.with_parts(chain))

    def knowing(self, **found: float) -> "Design":
        return replace(self, sites=self.sites.with_plant(**found))

    def making(self, total_mt: float, cavern_twh: float) -> "Design":
        """With the output and the cavern that the thesis states."""
        cavern_kg = cavern_twh * 1e9 / HHV_KWH_PER_KG
        return self.knowing(simulated_yield=total_mt / self.total_mt, storage_kg=cavern_kg)

    def with_electrolyser(self, mw_per_turbine: float) -> "Design":
        return self.knowing(size_ratio=mw_per_turbine / self.sites.turbine.rating_mw)

    @cached_property
    def stages(self) -> list[Stage]:
        return stages(self.chain, self.sites)

    @cached_property
    def costs(self) -> Costs:
        return price(self.chain, self.sites)

    @property
    def total_mt(self) -> float:
        return self.costs.cluster_output.item() * YEARS / 1e9

    @property
    def compressors_mw(self) -> float:
        entered = zip(self.chain, self.stages, strict=False)
        return sum(p.size_kw(s).item() for p, s in entered if "compressor" in p.model) / 1000

    def yearly_meur(self, finance: str = "published") -> dict[str, float]:
        """By the thesis's headings. Its pipes and compressors keep their size in every case."""
        found: dict[str, float] = {}
        has_cavern = any(part.model == "cavern" for part in self.chain)
        scales = {
            "trunk": self.model.parts["electrolyser"].size_ratio  # type: ignore[attr-defined]
            / self.costs.bill.delivered.size_ratio,
            "compressor": COMPRESSORS_MW[self.name] / self.compressors_mw if has_cavern else 1,
        }
        for item in self.costs.bill.items:
            part = self.model.parts[item.name.removesuffix("_stack")]
            scale = scales.get(part.model.rpartition("_")[2], 1)
            capital = scale * self.costs.per_cluster(item, item.investment_eur).item()
            running = self.costs.per_cluster(item, item.running_eur_per_year).item()
            eur = self._yearly(item, capital, capital * part.maintenance_share, running, finance)
            found[_heading(item)] = found.get(_heading(item), 0) + eur / 1e6
        return found

    def lcoh(self, finance: str = "published") -> float:
        return sum(self.yearly_meur(finance).values()) / (self.total_mt * 1000 / YEARS)

    def _yearly(
        self, item: Item, capital: float, upkeep: float, running: float, finance: str
    ) -> float:
        rate, life = self.model.finance.real_wacc, min(item.life_years, YEARS)
        recovery = annuity(rate, life)
        if finance == "corrected":
            return capital * recovery + upkeep + running
        renewals = np.arange(life, _LAST_REPLACEMENT_YEAR + 1e-9, life)
        capital += capital * float(((1 + _PRICE_RISE) ** -renewals).sum())
        if finance == "printed":
            return capital * recovery + upkeep + running
        return (capital + upkeep) * recovery + running * YEARS * annuity(rate, YEARS)


def _heading(item: Item) -> str:
    if "compressor" in item.component:
        return "compressors"
    own = ("wind_farm", "electrolyser", "water", "cavern", "island")
    return item.component if item.component in own else "transport"
