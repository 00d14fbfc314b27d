"""A chain yields a bill, and finance turns the bill into a levelized cost."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from northsea_p2h.common.units import Floats, Values
from northsea_p2h.economics.bill import MWH_PER_UNIT, Bill, Flow, Item, Product
from northsea_p2h.economics.conditions import Conditions
from northsea_p2h.economics.finance import mean_output_share, yearly_charges
from northsea_p2h.economics.parts.base import Chain, Part, Stage
from northsea_p2h.economics.parts.electrolyser import Electrolyser, SizingPart
from northsea_p2h.economics.sites import Floating, Sites, scaled

Line = tuple[Item, Values]
"""An item, and the euros that it costs in a year."""

_SCAN_POINTS = 9
_HALVINGS = 5
_MOST_WAKE_LOSS = 0.999


def price(chain: Chain, sites: Sites) -> "Costs":
    """The levelized costs of a chain at each site."""
    return costs_at(stages(chain, sites)[-1])


def costs_at(stage: Stage) -> "Costs":
    """The levelized costs of what reaches one point of a chain."""
    floating = stage.sites.floating
    cells = floating.cells if floating and stage.chain.prices_foundations else None
    bill = Bill(stage.items, stage.gross_mwh, stage.flow, stage.relative_yield, cells)
    return Costs(bill, stage.conditions, stage.sites)


def stages(chain: Chain, sites: Sites) -> list[Stage]:
    """What enters each part of the chain, and last what is delivered."""
    if sites.floating is None:
        sites = replace(sites, floating=_floating(chain, sites))
    *supply, inlet = pass_through(_wind(chain, sites), chain.parts[: chain.electrolyser_position])
    sizing, electrolyser = chain.find(SizingPart), chain.find(Electrolyser)
    if sizing and electrolyser and sites.plant.size_ratio is None:
        inlet = _sized(inlet, sizing.ratio or _cheapest_ratio(inlet, sizing, electrolyser))
    return supply + _through_plant(inlet)


def pass_through(first: Stage, parts: Iterable[Part]) -> list[Stage]:
    """`first`, and what leaves each of the parts."""
    passed = [first]
    for part in parts:
        passed.append(part.apply(passed[-1]))
    return passed


def _wind(chain: Chain, sites: Sites) -> Stage:
    """The start of a chain. Regional wakes lower the energy, and leave the rated power alone."""
    conditions, cells = chain.conditions, sites.cells
    gross_mwh = conditions.gross_mwh(cells.capacity_factor, sites.turbine.rating_mw)
    if cells.wake_loss is None:
        return Stage(sites, chain, gross_mwh, Flow(sites.wind_mw))
    kept = 1 - np.minimum(cells.wake_loss, _MOST_WAKE_LOSS)
    mean_kept = np.nan_to_num(_ratio(sites.total(gross_mwh * kept), sites.total(gross_mwh)), nan=1)
    flow = Flow(sites.wind_mw, per_gross_mwh=mean_kept)
    return Stage(sites, chain, gross_mwh, flow, relative_yield=kept / sites.to_cells(mean_kept))


def _through_plant(inlet: Stage) -> list[Stage]:
    """The electrolyser feeds all that follows it, so those parts are designed before the pass."""
    chain, start = inlet.chain, inlet.chain.electrolyser_position
    for part in inlet.chain.parts[start:]:
        chain = part.design(chain, inlet.sites)
    return pass_through(replace(inlet, chain=chain), chain.parts[start:])


def _floating(chain: Chain, sites: Sites) -> Floating:
    """By depth; and where either foundation can be built, the one that costs less a year."""
    layout = chain.conditions.layout
    must = sites.deeper_than(layout.max_fixed_depth_m)
    if layout.min_floating_depth_m is None:
        return must
    may = sites.deeper_than(layout.min_floating_depth_m)
    fixed, afloat = (price(chain, replace(sites, floating=each)).lines for each in (must, may))

    def saves(per_turbine: bool) -> Values:
        before, after = (
            sum(eur for item, eur in lines if item.per_turbine == per_turbine)
            for lines in (fixed, afloat)
        )
        return after < before

    return Floating(
        must.cells | may.cells & saves(True), must.platforms | may.platforms & saves(False)
    )


def _sized(inlet: Stage, ratio: Values) -> Stage:
    return replace(inlet, sites=inlet.sites.with_plant(size_ratio=ratio))


def _cheapest_ratio(inlet: Stage, sizing: SizingPart, electrolyser: Electrolyser) -> Floats:
    sites = inlet.sites
    # What comes before the electrolyser is summed by cluster once, so a trial touches no cell.
    supply = tuple(
        replace(item.with_amounts(sites.total), per_turbine=False) if item.per_turbine else item
        for item in inlet.items
    )
    inlet, gross_mwh = replace(inlet, items=supply), sites.total(inlet.gross_mwh)

    def cost_at(ratio: Floats) -> Floats:
        end = _through_plant(_sized(inlet, ratio))[-1]
        return _ratio(costs_at(end).cluster_eur_per_year, gross_mwh * end.flow.per_gross_mwh)

    usual = np.full(gross_mwh.shape, float(electrolyser.size_ratio))
    return _search(cost_at, usual, sizing.lowest_ratio)


def _search(cost_at: Callable[[Floats], Floats], usual: Floats, lowest: float) -> Floats:
    """The cheapest ratio from `lowest` to 1, to about 0.003, and never dearer than the `usual`.

    A scan comes first, since pipes come in sizes and give the cost more than one dip.
    """
    best, least = usual, np.nan_to_num(cost_at(usual), nan=np.inf)
    scan, step = np.linspace(lowest, 1, _SCAN_POINTS, retstep=True)
    trials = [np.full(usual.shape, ratio) for ratio in scan]
    for _ in range(_HALVINGS + 1):
        for ratio in trials:
            cost = cost_at(ratio)
            best, least = np.where(cost < least, ratio, best), np.fmin(cost, least)
        step /= 2
        trials = [np.clip(best + change, lowest, 1) for change in (-step, step)]
    return best


@dataclass(frozen=True)
class Costs:
    """Levelized costs. Output is in kg or MWh for a mean year; NaN where nothing can be built.

    A cell pays for what stands at its turbine and an equal share of the rest, so a cluster's cost
    is the output-weighted mean of its cells. Levelized costs are in `unit`, and so in the chosen
    currency. Whatever has `eur` in its name is in euros.
    """

    bill: Bill
    conditions: Conditions
    sites: Sites

    @property
    def product(self) -> Product:
        return self.bill.delivered.product

    @property
    def unit(self) -> str:
        return self.conditions.currency.unit(self.product)

    @cached_property
    def lines(self) -> list[Line]:
        finance, bill = self.conditions.finance, self.bill
        ageing, on_island, lines = bill.delivered.ageing, bill.on_island, []
        for item in bill.items:
            charges = yearly_charges(finance, item.life_years, item.phase, ageing, on_island)
            lines.append((item, sum(map(scaled, charges, item.amounts))))
        return lines

    @cached_property
    def cell_output(self) -> Floats:
        bill, delivered = self.bill, self.bill.delivered
        per_gross_mwh = delivered.per_gross_mwh * mean_output_share(delivered.ageing)
        return scaled(bill.gross_mwh, bill.relative_yield) * self.sites.to_cells(per_gross_mwh)

    @cached_property
    def cell_eur_per_year(self) -> Floats:
        return self._per_cell(self.lines)

    @cached_property
    def cell_cost(self) -> Floats:
        return self.levelize(self.cell_eur_per_year, self.cell_output)

    @cached_property
    def cluster_output(self) -> Floats:
        return self.sites.total(self.cell_output)

    @cached_property
    def cluster_eur_per_year(self) -> Floats:
        return self._per_cluster(self.lines)

    @cached_property
    def cluster_cost(self) -> Floats:
        return self.levelize(self.sites.total(self.cell_eur_per_year), self.cluster_output)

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
            heading: self.levelize(self._per_cluster(lines), self.cluster_output)
            for heading, lines in self._grouped(by).items()
        }

    def cell_breakdown(self, by: str = "component") -> dict[str, Floats]:
        return {
            heading: self.levelize(self._per_cell(lines), self.cell_output)
            for heading, lines in self._grouped(by).items()
        }

    def per_cluster(self, item: Item, amount: Values) -> Floats:
        """One of an item's amounts, for each whole cluster."""
        if item.per_turbine:
            return self.sites.total(amount)
        return np.broadcast_to(amount, self.sites.wind_mw.shape)

    def levelize(self, eur_per_year: Values, output: Floats) -> Floats:
        """A yearly cost over a yearly output, in `unit`."""
        return scaled(_ratio(eur_per_year, output), self.conditions.currency.per_eur)

    def _grouped(self, by: str) -> dict[str, list[Line]]:
        groups: dict[str, list[Line]] = {}
        for line in self.lines:
            groups.setdefault(getattr(line[0], by), []).append(line)
        return groups

    def _per_cluster(self, lines: list[Line]) -> Floats:
        return sum((self.per_cluster(*line) for line in lines), np.zeros(self.sites.wind_mw.shape))

    def _per_cell(self, lines: list[Line]) -> Floats:
        shared = sum(eur for item, eur in lines if not item.per_turbine)
        own = (eur for item, eur in lines if item.per_turbine)
        return sum(own, start=self.sites.to_cells(shared / self.sites.clusters.turbines))


def _ratio(eur: Values, output: Floats) -> Floats:
    return np.divide(eur, output, out=np.full(output.shape, np.nan), where=output > 0)
