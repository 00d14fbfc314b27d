"""All that a run finds, as data."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Mask
from northsea_p2h.scenario import OTHER_FARMS, Scenario
from northsea_p2h.study import features, summary
from northsea_p2h.study.case_maps import electricity_name
from northsea_p2h.study.cases import COMPONENT, COST_COLUMNS
from northsea_p2h.study.dataset import build_dataset, sea_of
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study
from northsea_p2h.wind.turbine import Turbine

STAMPS = ("assumptions", "price_year", "prices")
"""What every table of costs says of its money."""


@dataclass(frozen=True, eq=False, repr=False)
class RunData:
    """docs/outputs.md describes each variable, column and key."""

    dataset: xr.Dataset
    """The maps."""
    costs: pd.DataFrame
    """A row for each configuration, year and cluster, with the breakdown by component."""
    layers: Mapping[str, gpd.GeoDataFrame]
    """`clusters`, `platforms`, `export_routes`, `landing_points`, `borders`, `land` and more."""
    tables: Mapping[str, pd.DataFrame]
    """What options such as `[uncertainty]` add."""
    summary: dict[str, Any]
    provenance: dict[str, Any]
    priced_study: Study | None = None
    """The study that made these results, unless they were read from files."""

    @classmethod
    def of(cls, study: Study, options: Mapping[str, OptionResults], notes: Notes) -> Self:
        priced = study.results
        for (name, year), case in priced.items():
            if case.clusters.empty:
                notes.warn(f"'{name}' can be built in no cluster. {_why_not(study, name, year)}")
        table = pd.concat([case.clusters for case in priced.values()], ignore_index=True)
        components = [name for name in table if name.startswith(COMPONENT)]
        table[components] = table[components].fillna(0)
        added = options.values()
        return cls(
            dataset=build_dataset(study, {n: e.maps for n, e in options.items()}),
            costs=table,
            layers=features.build_layers(study, table)
            | {name: layer for extra in added for name, layer in extra.layers.items()},
            tables={name: table for extra in added for name, table in extra.tables.items()},
            summary={
                **summary.sea_summary(study),
                "results": [case.summary for case in priced.values()],
                **{name: dict(extra.summary) for name, extra in options.items() if extra.summary},
                "findings": [line for extra in added for line in extra.findings],
                "warnings": list(notes.warnings),
            },
            provenance=summary.provenance(study, notes),
            priced_study=study,
        )

    @property
    def clusters(self) -> gpd.GeoDataFrame:
        return self.layers["clusters"]

    @property
    def years(self) -> tuple[int, ...]:
        return tuple(self.dataset["year"].values.tolist())

    @property
    def configurations(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(case["configuration"] for case in self.summary["results"]))

    @cached_property
    def scenario(self) -> Scenario:
        """The scenario with every default and built-in layer filled in."""
        return Scenario.parse(self.provenance["scenario"], "provenance.json")

    @cached_property
    def supply_curves(self) -> pd.DataFrame:
        """The clusters of each configuration and year, as they are built. Hydrogen is at HHV."""
        if "build_out" in self.tables:
            return self.build_out_curves(limited=True)
        rows = self.costs[list(COST_COLUMNS[:-1])]
        case = rows.groupby(["configuration", "year"], sort=False).ngroup().to_numpy()
        order = np.lexsort((rows["cluster_id"], rows["cost"], case))
        ranked = rows.iloc[order].reset_index(drop=True)
        return ranked.assign(cumulative_twh=ranked["energy_twh"].groupby(case[order]).cumsum())

    def build_out_curves(self, limited: bool) -> pd.DataFrame:
        """Of a run with regional wakes or landing limits: within any limits, or without them."""
        rows = self.tables["build_out"]
        wanted = rows["landing_limits"] == (limited and self.summary["wakes"]["landing_limits"])
        return rows[wanted].drop(columns="landing_limits").reset_index(drop=True)

    def built_clusters(self, year: int) -> Mask | None:
        """By cluster, what stands in the year's sea. None if the run plans no build-out.

        It is read from the map, since `costs` lacks the clusters that no chain of the run reaches.
        """
        if "built" not in self.dataset:
            return None
        built = np.zeros(len(self.clusters), bool)
        stands = self.dataset["built"].sel(year=year).values > 0
        built[self.dataset["cluster_id"].values[stands]] = True
        return built if built.any() else None

    def cost_map(self, configuration: str, year: int | None = None) -> xr.DataArray:
        """Each cell's cost by the kg or the MWh. The year is by default the last of the run."""
        return self._map("lcoh", "lcoe", configuration, year)

    def output_map(self, configuration: str, year: int | None = None) -> xr.DataArray:
        """Each cell's yearly output in tonnes of hydrogen or MWh."""
        return self._map("hydrogen_t", "electricity_mwh", configuration, year)

    def _map(self, hydrogen: str, power: str, configuration: str, year: int | None) -> xr.DataArray:
        configuration, year = self.case(configuration, year)
        if (name := electricity_name(power, configuration)) in self.dataset:
            return self.dataset[name].sel(year=year)
        return self.dataset[hydrogen].sel(configuration=configuration, year=year)

    @property
    def stamps(self) -> dict[str, Any]:
        return {key: self.summary[key] for key in STAMPS} | self.assumptions.currency.stamps

    def case(self, configuration: str, year: int | None) -> tuple[str, int]:
        """A configuration and year of this run, checked."""
        if configuration not in self.configurations:
            raise InputError(
                f"These results have no configuration '{configuration}'. Choose from: "
                f"{listing(self.configurations)}."
            )
        return configuration, self.year(year)

    def year(self, year: int | None) -> int:
        if year is not None and year not in self.years:
            raise InputError(
                f"These results have no year {year!r}. Choose from: {listing(self.years)}."
            )
        return self.years[-1] if year is None else int(year)

    @cached_property
    def assumptions(self) -> Assumptions:
        return Assumptions(self.provenance["assumptions"])

    @cached_property
    def study(self) -> Study:
        """The same sea and clusters, ready to be priced again. It needs none of the input files."""
        if self.priced_study is not None:
            return self.priced_study
        sea = sea_of(self.dataset, self.layers)
        ids = (self.dataset[name].values for name in ("farm_id", "cluster_id"))
        plan, exports = features.plan_of(next(ids), next(ids), sea.grid, self.layers)
        stored: dict[str, Any] = {
            key: tuple(value) if isinstance(value, list) else value
            for key, value in self.provenance["turbine"].items()
        }
        turbine, farms = Turbine(**stored), self.layers.get(OTHER_FARMS)
        return Study(self.scenario, self.assumptions, turbine, sea, plan, exports, farms)


def _why_not(study: Study, configuration: str, year: int) -> str:
    """The limit that even the shallowest water and the shortest route break, if there is one."""
    sites = study.sites_in(year)
    best = round(float(sites.cells.depth_m.min())), round(float(sites.clusters.export_km.min()))
    try:
        study.assumptions.model(year).require_buildable(configuration, *best)
    except InputError as error:
        return f"At the least depth and distance, {error}"
    return "See the limits of its parts on depth and length, and its losses."
