"""A chain yields a bill, and finance turns the bill into a levelized cost."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from northsea_p2h.common.units import Floats, Values
from northsea_p2h.economics.bill import MWH_PER_UNIT, UNITS, Bill, Flow, Item, Product
from northsea_p2h.economics.finance import Finance, mean_output_share, yearly_charges
from northsea_p2h.economics.model import YearAssumptions
from northsea_p2h.economics.parts.base import Part, Stage, scaled
from northsea_p2h.economics.parts.electrolyser import SIZE_RATIO, Electrolyser
from northsea_p2h.economics.parts.sizing import SizingPart
from northsea_p2h.economics.sites import Sites
from northsea_p2h.economics.sizing import cheapest_ratio

Chain = tuple[Part, ...]


def stages(model: YearAssumptions, configuration: str | Chain, sites: Sites) -> list[Stage]:
    """What enters each part of the chain, and last what is delivered."""
    chain = model.chain(configuration) if isinstance(configuration, str) else configuration
    gross_mwh = model.gross_mwh(sites.cells.capacity_factor, sites.turbine.rating_mw)
    first = Stage(sites, model, chain, gross_mwh, Flow(sites.wind_mw))
    split = electrolyser_position(chain)
    *supply, inlet = _passed(first, chain[:split])
    sizing = next((part for part in chain if isinstance(part, SizingPart)), None)
    if sizing and chain[split:] and SIZE_RATIO not in sites.clusters.extra:
        inlet = _sized(inlet, _chosen_ratio(sizing, inlet, chain[split:]))
    return supply + _passed(inlet, chain[split:])


def bill(model: YearAssumptions, configuration: str | Chain, sites: Sites) -> Bill:
    return _bill(stages(model, configuration, sites)[-1])


def price(model: YearAssumptions, configuration: str | Chain, sites: Sites) -> "Costs":
    return Costs(bill(model, configuration, sites), model.finance, sites)


def electrolyser_position(chain: Chain) -> int:
    """The length of the chain if it has none."""
    return next((i for i, part in enumerate(chain) if isinstance(part, Electrolyser)), len(chain))


def with_extra(sites: Sites, values: Mapping[str, Values]) -> Sites:
    """The same sites, with more in `Clusters.extra`."""
    extra = {**sites.clusters.extra, **values}
    return replace(sites, clusters=replace(sites.clusters, extra=extra))


def _passed(first: Stage, parts: Chain) -> list[Stage]:
    passed = [first]
    for part in parts:
        stage = passed[-1]
        flow = part.convert(stage)
        stage = stage if flow is stage.flow else replace(stage, flow=flow)
        items = stage.items + part.items(stage)
        passed.append(replace(stage, flow=part.after_losses(stage), items=items))
    return passed


def _bill(end: Stage) -> Bill:
    return Bill(end.items, end.gross_mwh, end.flow)


def _sized(inlet: Stage, ratio: Values) -> Stage:
    return replace(inlet, sites=with_extra(inlet.sites, {SIZE_RATIO: ratio}))


def _chosen_ratio(sizing: SizingPart, inlet: Stage, plant: Chain) -> Values:
    if sizing.ratio is not None:
        return sizing.ratio
    sites, electrolyser = inlet.sites, plant[0]
    assert isinstance(electrolyser, Electrolyser)
    # What comes before the electrolyser is summed by cluster once, so a trial touches no cell.
    supply = tuple(_for_clusters(item, sites) for item in inlet.items)
    inlet, gross_mwh = replace(inlet, items=supply), sites.total(inlet.gross_mwh)

    def cost_at(ratio: Floats) -> Floats:
        end = _passed(_sized(inlet, ratio), plant)[-1]
        costs = Costs(_bill(end), inlet.model.finance, sites)
        yearly_eur = sum(costs.per_cluster(*line) for line in costs._yearly_eur)
        return _ratio(yearly_eur, gross_mwh * end.flow.per_gross_mwh)

    usual = np.full(gross_mwh.shape, float(electrolyser.size_ratio))
    return cheapest_ratio(cost_at, usual, sizing.lowest_ratio)


def _for_clusters(item: Item, sites: Sites) -> Item:
    if not item.per_turbine:
        return item
    amounts: dict[str, Any] = {n: sites.total(v) for n, v in vars(item).items() if "_eur" in n}
    return replace(item, per_turbine=False, **amounts)


@dataclass(frozen=True)
class Costs:
    """Levelized costs. Output is in kg or MWh for a mean year; NaN where nothing can be built.

    A cell pays for what stands at its turbine and an equal share of the rest, so a cluster's cost
    is the output-weighted mean of its cells.
    """

    bill: Bill
    finance: Finance
    sites: Sites

    @property
    def product(self) -> Product:
        return self.bill.delivered.product

    @property
    def unit(self) -> str:
        return UNITS[self.product]

    @cached_property
    def cell_output(self) -> Floats:
        delivered = self.bill.delivered
        per_gross_mwh = delivered.per_gross_mwh * mean_output_share(delivered.ageing)
        return self.bill.gross_mwh * self.sites.to_cells(per_gross_mwh)

    @cached_property
    def cell_eur_per_year(self) -> Floats:
        return self._per_cell(self._yearly_eur)

    @cached_property
    def cell_cost(self) -> Floats:
        return _ratio(self.cell_eur_per_year, self.cell_output)

    @cached_property
    def cluster_output(self) -> Floats:
        return self.sites.total(self.cell_output)

    @cached_property
    def cluster_cost(self) -> Floats:
        return _ratio(self.sites.total(self.cell_eur_per_year), self.cluster_output)

    @property
    def cluster_energy_twh(self) -> Floats:
        return self.cluster_output * MWH_PER_UNIT[self.product] / 1e6

    @property
    def cluster_capex_eur_per_kw(self) -> Floats:
        """The first investment for each kW of wind."""
        total = sum(self.per_cluster(item, item.investment_eur) for item in self.bill.items)
        return total / (self.sites.wind_mw * 1000)

    def cluster_breakdown(self, by: str = "component") -> dict[str, Floats]:
        """The cost under each value of an attribute of Item, in the order of the chain."""
        return {
            heading: _ratio(sum(self.per_cluster(*line) for line in lines), self.cluster_output)
            for heading, lines in self._grouped(by).items()
        }

    def cell_breakdown(self, by: str = "component") -> dict[str, Floats]:
        return {
            heading: _ratio(self._per_cell(lines), self.cell_output)
            for heading, lines in self._grouped(by).items()
        }

    def per_cluster(self, item: Item, amount: Values) -> Floats:
        """One of an item's amounts, for each whole cluster."""
        if item.per_turbine:
            return self.sites.total(amount)
        return np.broadcast_to(amount, self.sites.wind_mw.shape)

    @cached_property
    def _yearly_eur(self) -> list[tuple[Item, Values]]:
        ageing = self.bill.delivered.ageing
        on_island = self.bill.on_island
        lines = []
        for item in self.bill.items:
            charges = yearly_charges(self.finance, item.life_years, item.phase, ageing, on_island)
            lines.append((item, sum(map(scaled, charges, item.amounts))))
        return lines

    def _grouped(self, by: str) -> dict[str, list[tuple[Item, Values]]]:
        groups: dict[str, list[tuple[Item, Values]]] = {}
        for line in self._yearly_eur:
            groups.setdefault(getattr(line[0], by), []).append(line)
        return groups

    def _per_cell(self, lines: list[tuple[Item, Values]]) -> Floats:
        shared = sum(eur for item, eur in lines if not item.per_turbine)
        own = (eur for item, eur in lines if item.per_turbine)
        return sum(own, start=self.sites.to_cells(shared / self.sites.clusters.turbines))


def _ratio(eur: Values, output: Floats) -> Floats:
    return np.divide(eur, output, out=np.full(output.shape, np.nan), where=output > 0)
