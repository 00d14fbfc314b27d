"""Supply curves of the sea and of each country, also under other exclusions than the run's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from northsea_p2h.common.errors import InputError, suggest
from northsea_p2h.common.units import Floats, Mask, Values
from northsea_p2h.economics.bill import MWH_PER_UNIT, product_of
from northsea_p2h.scenario import LIMITS
from northsea_p2h.study.cases import COST_COLUMNS, cost_table
from northsea_p2h.study.features import turbines_by_country
from northsea_p2h.study.run_data import RunData
from northsea_p2h.study.study import Study, cheapest_for_electricity

By = Literal["location", "delivery"]
Exclusions = str | Sequence[str]

_COLUMNS = list(COST_COLUMNS[:-1])
_AMOUNTS = ("capacity_gw", "energy_twh", "own_twh", "taken_twh")


def units_of(run: RunData) -> dict[str, str]:
    """The unit of each configuration's cost."""
    return {case["configuration"]: case["unit"] for case in run.summary["results"]}


def configurations_for(run: RunData, product: str) -> list[str]:
    return [name for name, unit in units_of(run).items() if product_of(unit) == product]


def comparable(run: RunData) -> list[str]:
    """The hydrogen configurations, or in a run without any the electricity ones."""
    return configurations_for(run, "hydrogen") or configurations_for(run, "electricity")


def chosen_case(run: RunData, configuration: str | None, year: int | None) -> tuple[str, int]:
    """By default the last year, and the cheapest of the rivals that can be built most widely."""
    if configuration is not None:
        return run.case(configuration, year)
    year, names = run.year(year), comparable(run)
    cases = [c for c in run.summary["results"] if c["year"] == year and c["configuration"] in names]

    def merit(case: dict[str, Any]) -> tuple[float, float]:
        capacity_gw = case.get("unlimited_capacity_gw", case["capacity_gw"])
        # Wakes leave a few scraps unbuilt, and other ones in each chain.
        widest_gw = max(c.get("unlimited_capacity_gw", np.inf) for c in cases)
        return -min(capacity_gw, 0.99 * widest_gw), case["median_cost"] or np.inf

    return min(cases, key=merit)["configuration"], year


def cost_at(curve: pd.DataFrame, energy_twh: Values) -> Floats:
    """The highest cost that it takes to reach this TWh of a curve; NaN beyond its end."""
    position = np.searchsorted(curve["cumulative_twh"], np.asarray(energy_twh) * (1 - 1e-12))
    return np.append(np.maximum.accumulate(curve["cost"].to_numpy(float)), np.nan)[position]


def mean_cost(curve: pd.DataFrame, energy_twh: float) -> float:
    """The mean cost of the cheapest so many TWh; NaN beyond the curve's end."""
    if not energy_twh or np.isnan(cost_at(curve, energy_twh)):
        return np.nan
    taken_twh = taken_shares(curve, energy_twh) * curve["energy_twh"].to_numpy()
    return float(taken_twh @ curve["cost"].to_numpy() / energy_twh)


def taken_shares(curve: pd.DataFrame, energy_twh: float) -> Floats:
    """How much of each cluster it takes to supply so many TWh."""
    so_far_twh, own_twh = (curve[name].to_numpy(float) for name in ("cumulative_twh", "energy_twh"))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.clip(1 + (energy_twh - so_far_twh) / own_twh, 0, 1)


def ranked(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.sort_values(["cost", "cluster_id"], ignore_index=True)
    return rows.assign(cumulative_twh=rows["energy_twh"].cumsum())


def split_in_order(
    study: Study, curve: pd.DataFrame, kept: Mask | bool = True
) -> dict[str, pd.DataFrame]:
    """Each country's part of each step of a build-out, at the step's marginal cost."""
    turbines = turbines_by_country(study, kept)[curve["cluster_id"].to_numpy(int)]
    shares = turbines / turbines.sum(1, keepdims=True)

    def part(share: Floats) -> pd.DataFrame:
        rows = curve.assign(**{name: curve[name] * share for name in _AMOUNTS})[share > 0]
        so_far_twh = rows["energy_twh"].cumsum()
        mean = (rows["cost"] * rows["energy_twh"]).cumsum() / so_far_twh
        return rows.assign(cumulative_twh=so_far_twh, mean_cost=mean).reset_index(drop=True)

    return dict(zip(study.sea.area.countries, map(part, shares.T), strict=True))


def split_by_country(
    study: Study, case: tuple[str, int], kept: Sequence[Mask | bool] = (True,)
) -> list[dict[str, pd.DataFrame]]:
    """For each choice of cells, each country's part of each cluster, at the cost of its cells."""
    costs, area = study.totals(*case), study.sea.area
    shape = len(area.countries), study.plan.platforms.size
    part = np.ravel_multi_index((area.country.ravel()[study.plan.cells], study.plan.cluster), shape)

    def rows(turbines: Floats, output: Floats, eur: Floats) -> pd.DataFrame:
        ids = np.flatnonzero((output > 0) & np.isfinite(eur))
        values = (
            *(*case, ids, eur[ids] / output[ids], costs.unit),
            turbines[ids] * study.turbine.rating_mw / 1000,
            output[ids] * MWH_PER_UNIT[product_of(costs.unit)] / 1e6,
        )
        return pd.DataFrame(dict(zip(_COLUMNS, values, strict=True)))

    yearly_cost = costs.cell_eur_per_year * study.assumptions.currency.per_eur

    def split(cells: Mask | bool) -> dict[str, pd.DataFrame]:
        sums = (
            np.bincount(part, amounts * cells, shape[0] * shape[1]).reshape(shape)
            for amounts in (np.ones(part.size), costs.cell_output, yearly_cost)
        )
        return dict(zip(area.countries, map(rows, *sums), strict=True))

    return [split(cells) for cells in kept]


@dataclass(frozen=True)
class Supply:
    """The clusters on offer under some of a run's exclusions, less those kept for electricity."""

    run: RunData
    exclusions: Exclusions = "all"
    reserve_gw: float = 0
    keeps_limits: bool = True
    """As in a run, the limits on depth and shore distance hold whatever `exclusions` says."""
    landing_limits: bool = True

    def __post_init__(self) -> None:
        if not 0 <= self.reserve_gw < np.inf:
            raise InputError(f"reserve_gw = {self.reserve_gw} is impossible. Give 0 GW or more.")

    @property
    def study(self) -> Study:
        own = self.run.study
        return own.with_exclusions(self._names(list(own.sea.excluded)))

    @property
    def is_built_in_order(self) -> bool:
        return "build_out" in self.run.tables

    def of_sea(self, configuration: str, year: int) -> pd.DataFrame:
        if self.is_built_in_order:
            return self._in_order(configuration, year)
        rows = self.run.costs
        if self.exclusions == "all" or self.study is self.run.study:
            rows = rows[(rows["configuration"] == configuration) & (rows["year"] == year)]
        else:
            rows = self.study.totals(configuration, year).clusters
        return ranked(self._unreserved(rows[_COLUMNS]))

    def of_countries(self, configuration: str, year: int, by: By) -> dict[str, pd.DataFrame]:
        case, by_location = (configuration, year), checked_way(by) == "location"
        if self.is_built_in_order and by_location:
            return split_in_order(self.study, self._in_order(*case))
        if self.is_built_in_order:
            return {str(c): self._in_order(*case, str(c)) for c in self.study.exports.km_by_country}
        found = split_by_country(self.study, case)[0] if by_location else self._by_delivery(*case)
        return {country: ranked(self._unreserved(rows)) for country, rows in found.items()}

    def _in_order(self, configuration: str, year: int, country: str | None = None) -> pd.DataFrame:
        """Reserved clusters stand from the start, and take wind from the rest."""
        case, limited = (configuration, year), self.landing_limits
        is_plain = country is None and not self.reserve_gw
        if is_plain and (self.exclusions == "all" or self.study is self.run.study):
            rows = self.run.build_out_curves(limited)
            wanted = (rows["configuration"] == configuration) & (rows["year"] == year)
            return rows[wanted].reset_index(drop=True)
        build_out, reserved = self.study.build_out, self._reserved if self.reserve_gw else None
        assert build_out is not None
        order = build_out.other_order(*case, limited, to_country=country, reserved=reserved)
        return build_out.curve(order, *case)

    def _by_delivery(self, configuration: str, year: int) -> dict[str, pd.DataFrame]:
        """Only the export line changes: ships still sail from the nearest landing point."""
        study, found = self.study, {}
        for country, km in study.exports.km_by_country.items():
            sites = replace(
                study.sites, clusters=replace(study.sites.clusters, export_km=km.values)
            )
            costs = study.assumptions.model(year).price(configuration, sites)
            found[str(country)] = cost_table(configuration, year, costs, parts=False)
        return found

    def _unreserved(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows[~self._reserved[rows["cluster_id"]]] if self.reserve_gw else rows

    @cached_property
    def _reserved(self) -> Mask:
        return cheapest_for_electricity(self.study, self.reserve_gw)

    def _names(self, applied: list[str]) -> list[str]:
        names = "all" if self.exclusions is None else self.exclusions
        if isinstance(names, str):
            words = {"all": applied, "none": []}
            names = words.get(names, [name.strip() for name in names.split(",")])
        for name in names:
            if name not in applied:
                raise InputError(
                    f"This run applied no exclusion '{name}'. "
                    + suggest(name, [*applied, "all", "none"])
                )
        return [name for name in applied if name in names or (self.keeps_limits and name in LIMITS)]


def checked_way(by: By) -> By:
    if by not in get_args(By):
        raise InputError(f"by = '{by}' is unknown. {suggest(str(by), get_args(By))}")
    return by


def supply_curve(
    run: RunData,
    configuration: str | None = None,
    year: int | None = None,
    *,
    exclusions: Exclusions = "all",
    reserve_gw: float = 0,
    landing_limits: bool = True,
) -> pd.DataFrame:
    """The sea's clusters, in the order in which they are built. Hydrogen is at its HHV.

    `exclusions` is "all", "none" or some of the run's; clusters are then searched anew.
    `reserve_gw` leaves out the clusters with the cheapest electricity, until they hold so much.
    """
    case = chosen_case(run, configuration, year)
    return Supply(run, exclusions, reserve_gw, landing_limits=landing_limits).of_sea(*case)


def country_supply_curves(
    run: RunData,
    configuration: str | None = None,
    year: int | None = None,
    *,
    by: By = "location",
    exclusions: Exclusions = "all",
) -> pd.DataFrame:
    """A supply curve for each `country`.

    By "location", each cell counts for the country that it lies in. By "delivery", every cluster
    of the sea is priced with an export line to that country's nearest landing point.
    """
    case = chosen_case(run, configuration, year)
    curves = Supply(run, exclusions).of_countries(*case, by)
    return pd.concat(curves, names=["country"]).reset_index("country").reset_index(drop=True)
