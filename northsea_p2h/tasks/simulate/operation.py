"""One cluster hour by hour, through the chain and the bill that the maps use."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.units import HHV_KWH_PER_KG, HOURS_PER_YEAR, Floats, Values
from northsea_p2h.economics.breakdown import cluster_wake_loss
from northsea_p2h.economics.dispatch import Hours, Plant, Storage, dispatch, output_kg, storage_for
from northsea_p2h.economics.finance import mean_output_share
from northsea_p2h.economics.parts.base import Chain, Stage
from northsea_p2h.economics.parts.electrolyser import (
    Electrolyser,
    net_factor,
)
from northsea_p2h.economics.parts.storage import (
    Battery,
    Cavern,
)
from northsea_p2h.economics.pricing import Costs, price, stages
from northsea_p2h.economics.sites import Sites
from northsea_p2h.study.siting import turbine_of
from northsea_p2h.study.uniform_sites import uniform_sites
from northsea_p2h.tasks.simulate.site_inputs import SiteInputs
from northsea_p2h.tasks.simulate.weather import speed_factor
from northsea_p2h.wind.hourly.hub_height import fitted_weibull_k


@dataclass(frozen=True)
class SimulatedFarm:
    """A cluster, and its power in each hour of the weather record."""

    model: YearAssumptions
    sites: Sites
    share: Floats
    """The power that reaches the plant, over its peak."""

    @classmethod
    def in_wind(
        cls, model: YearAssumptions, chain: Chain, place: SiteInputs, speeds_m_s: Floats
    ) -> "SimulatedFarm":
        """As on the maps, wakes and the yield trend shift the speed, and leave the peak alone."""
        turbine = turbine_of(model)
        sites = _sites(model, place, float(turbine.power_share(speeds_m_s).mean()))
        shape = fitted_weibull_k(np.array([np.mean(speeds_m_s**2) / speeds_m_s.mean() ** 2]))
        sites = replace(sites, clusters=replace(sites.clusters, weibull_k=shape))
        factor = speed_factor(speeds_m_s, turbine, _net_factor(model, chain, sites))
        return cls(model, sites, turbine.power_share(factor * speeds_m_s))

    @classmethod
    def metered(
        cls, model: YearAssumptions, chain: Chain, place: SiteInputs, share: Floats
    ) -> "SimulatedFarm":
        """Metered power has its wakes and downtime in it, so the gross yield is worked back."""
        gross = mean = float(share.mean())
        for _ in range(8):
            gross = min(1, gross * mean / _net_factor(model, chain, _sites(model, place, gross)))
        return cls(model, _sites(model, place, gross), share)

    def sized(self, chain: Chain) -> "SimulatedFarm":
        """With the size ratio that the map would give it."""
        ratio = price(chain.without(Battery), self.sites).bill.delivered.size_ratio
        return self.knowing(size_ratio=ratio)

    def knowing(self, **found: Values) -> "SimulatedFarm":
        return replace(self, sites=self.sites.with_plant(**found))


@dataclass(frozen=True)
class Operation:
    """A chain's run over some years."""

    farm: SimulatedFarm
    chain: Chain
    inlet: Stage
    plant: Plant
    power_mw: Floats
    hours: Hours
    hydrogen_kg: Floats
    """After the chain's leaks."""
    expected: Costs
    """From the wind's distribution, without a battery."""

    @property
    def yearly_kg(self) -> float:
        return float(self.hydrogen_kg.mean()) * HOURS_PER_YEAR

    @property
    def electrolyser(self) -> Electrolyser:
        part = self.chain.find(Electrolyser)
        assert part is not None
        return part

    def costs(self, sold_share: float = 1, **known: float) -> Costs:
        """The chain's bill, over the simulated output."""
        # Finance applies ageing itself, with its own weights for the years.
        ageing = self.expected.bill.delivered.ageing
        wear = self.electrolyser.wear(self.inlet, self.power_mw.size).mean()
        aged = mean_output_share(ageing) / wear if ageing.per_year else 1
        simulated = sold_share * self.yearly_kg * aged / self.expected.cluster_output
        sites = self.farm.knowing(simulated_yield=simulated, **known).sites
        return price(self.chain, sites)


def operate(farm: SimulatedFarm, chain: Chain, years: int) -> Operation:
    """Repeat the weather for so many years."""
    plain = chain.without(Battery)
    passed, position = stages(plain, farm.sites), plain.electrolyser_position
    inlet, electrolyser = passed[position], plain.parts[position]
    assert isinstance(electrolyser, Electrolyser)
    each = electrolyser.plant(inlet)
    plant = Plant(
        each.electrolyser_mw[:, 0],
        each.drawn_mw[:, 0],
        each.hydrogen_kg_h[:, 0],
        each.auxiliary_mw.item(),
    )
    battery = chain.find(Battery)
    power_mw = np.resize(farm.share, int(years * HOURS_PER_YEAR)) * inlet.flow.rated_mw
    hours = dispatch(power_mw, plant, battery.limits(plant) if battery else None)
    made_kg = output_kg(hours.drawn_mw, plant) * electrolyser.wear(inlet, power_mw.size)
    converted = electrolyser.convert(inlet).per_gross_mwh
    if not (made_kg.any() and converted > 0):
        raise InputError("This wind never starts the electrolyser. Check the series and its unit.")
    kept = passed[-1].flow.per_gross_mwh / converted
    expected = price(plain, farm.sites)
    return Operation(farm, chain, inlet, plant, power_mw, hours, made_kg * kept, expected)


def operate_firm(loose: Operation, chain: Chain, years: int) -> tuple[Operation, Storage, Costs]:
    """The same farm with a cavern, whose compressor takes a little of the power."""
    cavern = chain.find(Cavern)
    assert cavern is not None

    def storage_of(run: Operation) -> Storage:
        days = cavern.opening_stock_days
        opening_kg = None if days is None else days * 24 * float(run.hydrogen_kg.mean())
        return storage_for(run.hydrogen_kg, opening_kg)

    run = operate(loose.farm.knowing(cycled_share=storage_of(loose).cycled_share), chain, years)
    storage = storage_of(run)
    # What is drawn from the opening stock was never made, so it doesn't lower the cost.
    sold_share = min(1, storage.baseload * HOURS_PER_YEAR / run.yearly_kg)
    return (
        run,
        storage,
        run.costs(sold_share, storage_kg=storage.capacity, baseload_kg_h=storage.baseload),
    )


def hourly_table(run: Operation, storage: Storage) -> pd.DataFrame:
    hours, plant = run.hours, run.plant
    electrolyser_mw = np.interp(hours.drawn_mw, plant.drawn_mw, plant.electrolyser_mw, left=0)
    columns = {
        "power_mw": run.power_mw,
        "auxiliary_mw": hours.auxiliary_mw,
        "electrolyser_mw": electrolyser_mw,
        "processing_mw": np.maximum(hours.drawn_mw - electrolyser_mw, 0),
        "curtailed_mw": hours.curtailed_mw,
        "battery_charge_mw": hours.charge_mw,
        "battery_discharge_mw": hours.discharge_mw,
        "battery_mwh": hours.battery_mwh,
        "hydrogen_kg": run.hydrogen_kg,
        "delivered_kg": storage.baseload,
        "storage_kg": storage.level,
    }
    return pd.DataFrame(columns).rename_axis("hour")


def figures(run: Operation, storage: Storage) -> dict[str, Any]:
    """The plant's size and how it runs."""
    sites, hours, rating_mw = run.farm.sites, run.hours, float(run.plant.electrolyser_mw[-1])
    years, life_years = run.power_mw.size / HOURS_PER_YEAR, run.electrolyser.stack_life_years
    load_mw = np.interp(hours.drawn_mw, run.plant.drawn_mw, run.plant.electrolyser_mw, left=0)
    battery, gross_mwh = run.chain.find(Battery), run.expected.bill.gross_mwh.sum()
    return {
        "capacity_factor": sites.clusters.capacity_factor.item(),
        "wakes": "regional" if run.farm.model.regional_wakes else "flat",
        "wake_loss": cluster_wake_loss(run.chain, sites).item(),
        "wind_mw": sites.wind_mw.item(),
        "electrolyser_mw": rating_mw,
        "size_ratio": np.asarray(run.expected.bill.delivered.size_ratio, float).item(),
        "battery_mwh": battery.capacity_mwh if battery else 0.0,
        "full_load_hours": float(load_mw.sum() / years / rating_mw),
        "idle_hours": float((load_mw == 0).sum() / years),
        "curtailed_share": float(hours.curtailed_mw.sum() / run.power_mw.sum()),
        "system_efficiency": float(run.yearly_kg * HHV_KWH_PER_KG / 1000 / gross_mwh),
        "stack_replacements": int(np.ceil(years / life_years - 1e-9)) - 1,
        "baseload_kg_h": storage.baseload,
        "cavern_t": storage.capacity / 1000,
        "cavern_twh": storage.capacity * HHV_KWH_PER_KG / 1e9,
        "opening_stock_t": storage.opening / 1000,
        "storage_days": storage.capacity / storage.baseload / 24,
        "storage_share": storage.capacity / run.yearly_kg,
    }


def _sites(model: YearAssumptions, place: SiteInputs, capacity_factor: float) -> Sites:
    sites = uniform_sites(model, place.depth_m, place.distance_km, capacity_factor)
    return replace(sites, clusters=replace(sites.clusters, extra=place.extra))


def _net_factor(model: YearAssumptions, chain: Chain, sites: Sites) -> float:
    plain = chain.without(Battery)
    passed = stages(plain, sites)
    if not np.isfinite(passed[-1].flow.per_gross_mwh).all():
        limits = [
            f" parts.{part.name}.max_depth_m is {part.max_depth_m:g}."
            for part in plain
            if part.max_depth_m
        ]
        raise InputError(
            f"This configuration can't be built in {sites.clusters.platform_depth_m[0]:.0f} m of "
            f"water, {sites.clusters.export_km[0]:.0f} km out.{''.join(limits)} Choose another "
            "configuration or site."
        )
    return net_factor(passed[plain.electrolyser_position]).item()
