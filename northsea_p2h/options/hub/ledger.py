"""One chain at a hub: present values for every combination of start years."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.units import Floats, Ints
from northsea_p2h.economics.bill import Item
from northsea_p2h.economics.finance import SHARED_PHASES, Ledger, mean_output_share
from northsea_p2h.economics.pricing import Costs
from northsea_p2h.scenario.hub import Farm, Hub
from northsea_p2h.study.uniform_sites import site_costs

_MOST_COMBINATIONS = 1_000_000


@dataclass(frozen=True)
class Timetable:
    """Every combination of start years: a row each, with the island's year in the last column."""

    years: Ints
    probability: Floats

    @classmethod
    def of(cls, hub: Hub, first_year: int) -> "Timetable":
        starts = [s or {first_year: 1.0} for s in (*(f.start for f in hub.farms), hub.island_start)]
        if (earliest := min(map(min, starts))) < first_year:
            raise InputError(
                f"hub: a start in {earliest} is before {first_year}, where the cash flows begin. "
                "Give later starts, or an earlier year of the assumption set in `years`."
            )
        if (count := np.prod([len(s) for s in starts], dtype=float)) > _MOST_COMBINATIONS:
            raise InputError(
                f"hub: the start years make {count:,.0f} combinations, over the limit of "
                f"{_MOST_COMBINATIONS:,}. Join farms that start together."
            )
        choice = np.indices([len(s) for s in starts]).reshape(len(starts), -1)
        pairs = [np.array(list(s.items()))[picks] for s, picks in zip(starts, choice, strict=True)]
        years, chances = np.transpose(pairs)
        return cls(years.astype(int), chances.prod(1))


@dataclass(frozen=True)
class Branch:
    """The whole hub's wind through one chain. Each MW costs what it does in a full cluster."""

    assumptions: Assumptions
    year: int
    configuration: str
    hub: Hub
    timetable: Timetable

    @property
    def model(self) -> YearAssumptions:
        return self.assumptions.model(self.year)

    @property
    def first(self) -> Costs:
        """The first farm in the first year."""
        return self._costs_in(self.year, self.hub.farms[0])

    def _costs_in(self, start: int, farm: Farm) -> Costs:
        """With the prices and yields of the set's last year up to `start`."""
        hub, year = self.hub, max(year for year in self.assumptions.years if year <= start)
        factor = farm.capacity_factor or hub.capacity_factor
        if (year, factor) not in self._priced:
            place = self.configuration, hub.depth_m, hub.distance_km, factor
            self._priced[year, factor] = site_costs(self.assumptions.model(year), *place)
        return self._priced[year, factor]

    @cached_property
    def _priced(self) -> dict[tuple[int, float], Costs]:
        return {}

    @cached_property
    def items(self) -> list[Item]:
        """One of each name. A part may be free in one year and cost something in another."""
        starts = (self.year, *np.unique(self.timetable.years).tolist())
        bills = (self._costs_in(start, self.hub.farms[0]).bill for start in starts)
        return list({item.name: item for bill in bills for item in bill.items}.values())

    @property
    def on_island(self) -> bool:
        return self.first.bill.on_island

    @cached_property
    def present(self) -> pd.DataFrame:
        """For each combination: each item's present cost, then three columns on the output."""
        items = self.items
        total = np.zeros((len(self.timetable.years), len(items) + 3))
        for rows, ledger, eur, output, gross_mwh in self._schedules():
            total[rows] += [
                *map(ledger.present, eur),
                ledger.sales_value(output),
                output.sum(),
                gross_mwh * np.count_nonzero(output),
            ]
        return pd.DataFrame(
            total, columns=[*(i.name for i in items), "output_value", "output", "gross_mwh"]
        )

    @property
    def present_eur(self) -> Floats:
        return self.present.iloc[:, :-3].to_numpy().sum(1)

    def yearly(self) -> pd.DataFrame:
        """The expected nominal cost and output in each year."""
        total = 0
        for rows, _, eur, output, _ in self._schedules():
            flows = eur.sum(0), output
            total = total + self.timetable.probability[rows].sum() * np.array(flows)
        return pd.DataFrame(np.transpose(total), columns=["cost_eur", "output"])

    def _schedules(self) -> Iterator[tuple[Ints, Ledger, Floats, Floats, float]]:
        """For each farm and pair of starts: the rows that have it, and that farm's cash flows."""
        offsets = self.timetable.years - self.year
        for i, farm in enumerate(self.hub.farms):
            for own, island in np.unique(offsets[:, [i, -1]], axis=0).tolist():
                ledger = self._ledger(farm, own, island)
                costs = self._costs_in(self.year + own, farm)
                scale = farm.capacity_mw / costs.sites.wind_mw.item()
                ageing = costs.bill.delivered.ageing
                new = costs.cluster_output.item() / mean_output_share(ageing)
                rows = np.flatnonzero((offsets[:, i] == own) & (offsets[:, -1] == island))
                eur, gross_mwh = self._flows_eur(farm, ledger), scale * costs.bill.gross_mwh.sum()
                yield rows, ledger, scale * eur, scale * new * ledger.output(ageing), gross_mwh

    def _flows_eur(self, farm: Farm, ledger: Ledger) -> Floats:
        """One cluster's cost on (item, year). Links and the island have their own start."""
        own = self._costs_in(self.year + ledger.farm_start, farm)
        shared = self._costs_in(self.year + (ledger.island_start or 0), farm)
        priced = [(own, item) for item in own.bill.items if item.phase not in SHARED_PHASES]
        priced += [(shared, item) for item in shared.bill.items if item.phase in SHARED_PHASES]
        names = [item.name for item in self.items]
        eur = np.zeros((len(names), ledger.years.size))
        for costs, item in priced:
            amounts = np.array([costs.per_cluster(item, amount).item() for amount in item.amounts])
            eur[names.index(item.name)] += amounts @ ledger.flows(item.life_years, item.phase)
        return eur

    def _ledger(self, farm: Farm, own: int, island: int) -> Ledger:
        ledger = Ledger(self.model.finance, own, island if self.on_island else None)
        if ledger.first_delivery >= ledger.years.size:
            raise InputError(
                f"hub: a farm of {farm.capacity_mw:g} MW would deliver nothing within the "
                f"{ledger.finance.horizon_years} years from {self.model.year}. Give earlier "
                "starts, or raise finance.horizon_years."
            )
        return ledger
