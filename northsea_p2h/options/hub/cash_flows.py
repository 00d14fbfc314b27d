"""Several farms and an island with uncertain start years (Bakker 2024, chapters 4 and 5)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.units import Floats
from northsea_p2h.economics.bill import total_energy_gj
from northsea_p2h.economics.breakdown import PRODUCTION
from northsea_p2h.economics.parts.platforms import Island
from northsea_p2h.options.hub.ledger import Branch, Timetable
from northsea_p2h.scenario.hub import Hub
from northsea_p2h.study.siting import turbine_of

_RANGED = ("lcoh_eur_per_kg", "lcoe_eur_per_mwh", "lcote_eur_per_gj", "npv_cost_eur", "npv_eur")
_ISLAND_FACTORS = (0.5, 1.0, 1.5)


@dataclass(frozen=True)
class HubStudy:
    """Always by cash flows, whose horizon begins in one of `years`."""

    assumptions: Assumptions
    hub: Hub
    years: Sequence[int]
    wanted: Sequence[str] = ()

    @cached_property
    def year(self) -> int:
        """The last of `years` in which nothing has started yet."""
        starts = [min(farm.start or self.years) for farm in self.hub.farms]
        earliest = min([*starts, *(self.hub.island_start or ())])
        return max((year for year in self.years if year <= earliest), default=self.years[0])

    @property
    def model(self) -> YearAssumptions:
        return self.sized.model(self.year)

    @cached_property
    def sized(self) -> Assumptions:
        """With clusters no larger than the hub, and an island of just its size."""
        base = self.assumptions.model(self.year)
        total_mw = max(sum(f.capacity_mw for f in self.hub.farms), turbine_of(base).rating_mw)
        changes = {
            "finance.method": "cash_flow",
            "layout.cluster_mw": min(base.layout.cluster_mw, total_mw),
            "layout.farm_mw": min(base.layout.farm_mw, total_mw),
            **{
                f"parts.{n}.hub_mw": total_mw
                for n, p in base.parts.items()
                if isinstance(p, Island)
            },
        }
        return self.assumptions.overridden(changes, "[hub]")

    @cached_property
    def timetable(self) -> Timetable:
        return Timetable.of(self.hub, self.year)

    def tables(self) -> dict[str, pd.DataFrame]:
        makers = self.chains, self.breakdown, self.cash_flows, self.island_sensitivity
        return {make.__name__: make() for make in makers}

    def chains(self) -> pd.DataFrame:
        """A row for each chain: probability-weighted means, with ranges for costs."""
        rows = []
        for labels, branches in self._mixes:
            row = dict(labels)
            for name, values in self._metrics(branches).items():
                row[name] = values @ self.timetable.probability
                if name in _RANGED:
                    row |= {f"{name}_min": values.min(), f"{name}_max": values.max()}
            rows.append(row)
        return pd.DataFrame(rows)

    def breakdown(self) -> pd.DataFrame:
        """Each item's expected present cost, under its ISO 19008 code."""
        return pd.DataFrame(
            {
                **labels,
                "product": product,
                "iso_19008": item.iso_code,
                "category": item.category,
                "component": item.component,
                "item": item.name,
                "npv_cost_eur": share * (branch.present[item.name] @ self.timetable.probability),
                "cost": self.assumptions.currency.per_eur
                * branch.present[item.name]
                / branch.present["output_value"]
                @ self.timetable.probability,
                "unit": branch.first.unit,
            }
            for labels, branches in self._mixes
            for product, (branch, share) in branches.items()
            for item in branch.items
            if branch.present[item.name].any()
        )

    def cash_flows(self) -> pd.DataFrame:
        """The expected cost and output of each year, in that year's euros."""
        first = self.year - (not self.model.finance.construction_shares)
        tables = []
        for labels, branches in self._mixes:
            flows = {product: share * b.yearly() for product, (b, share) in branches.items()}
            cost_eur = sum(flow["cost_eur"] for flow in flows.values())
            kg, mwh = (flows[p]["output"] if p in flows else 0 for p in ("hydrogen", "electricity"))
            columns = {
                "nominal_cost_eur": cost_eur,
                "hydrogen_t": kg / 1000,
                "electricity_mwh": mwh,
            }
            years = first + np.arange(np.size(cost_eur))
            tables.append(pd.DataFrame({**labels, "year": years, **columns}))
        return pd.concat(tables, ignore_index=True)

    def island_sensitivity(self) -> pd.DataFrame:
        """The island chains with an island that costs half as much, and half as much again."""
        rows = [
            {
                **labels,
                "island_cost_factor": factor,
                **{
                    name: values @ self.timetable.probability
                    for name, values in self._metrics(branches, factor).items()
                    if name in _RANGED
                },
            }
            for labels, branches in self._mixes
            if any(branch.on_island for branch, _ in branches.values())
            for factor in _ISLAND_FACTORS
        ]
        return pd.DataFrame(rows, columns=None if rows else ["configuration", "island_cost_factor"])

    def _metrics(
        self, branches: dict[str, tuple[Branch, float]], island_factor: float = 1
    ) -> dict[str, Floats]:
        """For each combination of start years."""
        eur, value, output, gross_mwh = {}, {}, {}, {}
        for product, (branch, share) in branches.items():
            island = [i.name for i in branch.items if i.phase == "island"]
            dearer = (island_factor - 1) * branch.present[island].to_numpy().sum(1)
            eur[product] = share * (branch.present_eur + dearer)
            value[product], output[product], gross_mwh[product] = (
                share * branch.present.iloc[:, -3:].to_numpy().T
            )

        def energy_gj(amounts: dict[str, Floats]) -> Floats:
            return total_energy_gj(amounts.get("hydrogen", 0), amounts.get("electricity", 0))

        found: dict[str, Any] = {}
        if "hydrogen" in branches:
            branch, share = branches["hydrogen"]
            farm = [i.name for i in branch.items if i.category in PRODUCTION]
            farm_eur = share * branch.present[farm].to_numpy().sum(1)
            found["lcoh_eur_per_kg"] = eur["hydrogen"] / value["hydrogen"]
            found["lcoh_production_eur_per_kg"] = farm_eur / value["hydrogen"]
            found["lcoh_transport_eur_per_kg"] = (eur["hydrogen"] - farm_eur) / value["hydrogen"]
            found["total_hydrogen_t"] = output["hydrogen"] / 1000
        if "electricity" in branches:
            found["lcoe_eur_per_mwh"] = eur["electricity"] / value["electricity"]
            found["total_electricity_mwh"] = output["electricity"]
        found["npv_cost_eur"] = sum(eur.values())
        found["lcote_eur_per_gj"] = found["npv_cost_eur"] / energy_gj(value)
        for product in branches:
            delivered_gj = energy_gj({product: output[product]})
            found[f"{product}_efficiency"] = delivered_gj / total_energy_gj(0, gross_mwh[product])
        found["efficiency"] = sum(s * found[f"{p}_efficiency"] for p, (_, s) in branches.items())
        prices = {
            "hydrogen": self.hub.hydrogen_eur_per_kg,
            "electricity": self.hub.electricity_eur_per_mwh,
        }
        if all(prices[product] is not None for product in branches):
            found["npv_eur"] = sum(prices[p] * value[p] for p in branches) - found["npv_cost_eur"]
        return found

    @cached_property
    def _mixes(self) -> list[tuple[dict[str, Any], dict[str, tuple[Branch, float]]]]:
        """Each chain's labels, and for each product its branch and share of the wind."""
        made: dict[str, Branch] = {}
        mixes = []
        for label, shares in dict(self._shares()).items():
            for name in shares:
                made.setdefault(name, Branch(self.sized, self.year, name, self.hub, self.timetable))
            branches = {str(self.model.product(n)): (made[n], share) for n, share in shares.items()}
            mixes.append(({"configuration": label[0], "hydrogen_share": label[1]}, branches))
        return mixes

    def _shares(self) -> Iterator[tuple[tuple[str, float], dict[str, float]]]:
        names = self.assumptions.chosen_configurations(self.wanted)
        hydrogen = self.model.configurations_for("hydrogen", names)
        if not hydrogen:
            raise InputError(
                "hub: no hydrogen configuration is chosen. Add one to `configurations`."
            )
        for name in hydrogen:
            for share in self.hub.hydrogen_shares:
                shares = {name: share} if share else {}
                shares |= {self.model.partner(name): 1 - share} if share < 1 else {}
                # Chains that share their electricity branch are one chain without hydrogen.
                yield (next(iter(shares)), share), shares
