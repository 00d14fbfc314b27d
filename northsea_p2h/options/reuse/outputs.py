"""The maps, layers, table and finding of reuse."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from northsea_p2h.common.errors import listing
from northsea_p2h.common.units import Values
from northsea_p2h.economics.bill import MWH_PER_UNIT, Product
from northsea_p2h.economics.hydraulics import broken_rules, pressure_limits_bar, yield_ksi
from northsea_p2h.economics.pipes.piping import Piping
from northsea_p2h.options.reuse.allocation import Allocation, Route
from northsea_p2h.options.reuse.network import GAP
from northsea_p2h.options.reuse.screening import PASSED, Screened
from northsea_p2h.scenario.reuse import Reuse
from northsea_p2h.study.option_results import OptionResults, map_variable
from northsea_p2h.study.study import Study

_PREFERRED_YEARS = (1980, 2000)


_MAPS: dict[str, tuple[str, Product]] = {
    "saving": ("Reuse saving over a new pipe", "hydrogen"),
    "saving_if_alone": ("Reuse saving with no rivals", "hydrogen"),
    "saving_vs_onshore": ("Reuse saving over onshore", "hydrogen"),
    "saving_vs_cable": ("Reuse saving over a cable, HHV", "electricity"),
}


@dataclass(frozen=True)
class ReuseOutputs:
    study: Study
    settings: Reuse
    piping: Piping
    screened: Screened
    bookings: Allocation
    alone: dict[int, Route]
    in_reach: set[int]

    def results(self) -> OptionResults:
        table, year = self.clusters, self.piping.stage.conditions.year
        maps = {
            f"reuse_{column}": map_variable(
                self.study.cluster_map(table[column].to_numpy()),
                f"{title} ({self.piping.configuration}, {year})",
                self.study.assumptions.currency.unit(product),
                scale="diverging"
                if table[column].min() < 0 < table[column].max()
                else "sequential",
            )
            for column, (title, product) in _MAPS.items()
            if column in table
        }
        layers = {
            "reuse_pipelines": self._pipelines(),
            "reuse_platforms": self.screened.platforms,
            "reuse_routes": self._routes() if self.bookings.ways else None,
        }
        summary = self._summary()
        return OptionResults(
            maps,
            {"reuse": table},
            {name: layer for name, layer in layers.items() if layer is not None},
            summary,
            [_finding(summary)],
        )

    @cached_property
    def clusters(self) -> pd.DataFrame:
        study, ways, year = self.study, self.bookings.ways, self.piping.stage.conditions.year
        pressures, names = self.bookings.pressures_bar(), self.screened.pipelines["name"].to_numpy()
        assert pressures is not None
        table = pd.DataFrame({"cluster_id": np.arange(study.sites.wind_mw.size)})
        table["capacity_gw"] = study.sites.wind_mw / 1000
        table["flow_kg_h"] = self.piping.flow_kg_h
        table["status"] = [self._status(cluster) for cluster in table["cluster_id"]]
        table["lcoh_new_pipe"] = study.price(self.piping.configuration, year).cluster_cost
        table["saving_if_alone"] = pd.Series(
            {c: w.saving for c, w in self.alone.items()}, dtype=float
        )
        points = study.sea.landing_points
        ends = self.screened.network.points[[way.nodes[-1] for way in ways.values()]]
        apart_km = shapely.distance(ends[:, None], points.geometry.to_numpy()) / 1000
        columns = {
            "rank": range(1, len(ways) + 1),
            "lcoh_reuse": [way.cost for way in ways.values()],
            "saving": [way.saving for way in ways.values()],
            "new_km": [way.new_km for way in ways.values()],
            "reused_km": [way.reused_km for way in ways.values()],
            "outlet_bar": [pressures[way.nodes[-1]] for way in ways.values()],
            "landfall_km": apart_km.min(axis=1),
        }
        table = table.join(pd.DataFrame(columns, list(ways), dtype=float))
        for column, configuration in self._rivals.items():
            per_kg = 1 if column == "saving_vs_onshore" else MWH_PER_UNIT["hydrogen"]
            rival = study.price(configuration, year).cluster_cost
            table[column] = rival - table["lcoh_reuse"] / per_kg
        words = {
            "entry": [self.screened.entries[way.nodes[0]] for way in ways.values()],
            "landfall_near": points["name"].to_numpy()[apart_km.argmin(axis=1)],
            "pipelines": ["; ".join(names[self._rows(way)]) for way in ways.values()],
        }
        return table.join(pd.DataFrame(words, list(ways), dtype=object))

    @cached_property
    def _rivals(self) -> dict[str, str]:
        """The set's chains with a cable, by the column that compares with each."""
        model = self.study.assumptions.model()
        rivals = {"saving_vs_onshore": "onshore"} if "onshore" in model.configurations else {}
        if cable := model.reference_electricity:
            rivals["saving_vs_cable"] = cable
        return rivals

    def _status(self, cluster: int) -> str:
        if cluster in self.bookings.ways:
            return "connected"
        if cluster in self.alone:
            return "capacity taken" if self.alone[cluster].saving > 0 else "no saving"
        return "lines too small" if cluster in self.in_reach else "out of reach"

    def _rows(self, way: Route) -> list[int]:
        """The pipelines on a way, in the order of the flow."""
        lines = dict.fromkeys(self.screened.network.line[way.edges].tolist())
        return [self.screened.lines[line] for line in lines if line != GAP]

    def _pipelines(self) -> gpd.GeoDataFrame:
        lines, rows = self.bookings.lines, self.screened.pipelines
        columns = {
            "bore_m": lines.bore_m,
            "capacity_kg_h": lines.capacity_kg_h,
            "booked_kg_h": self.bookings.booked_kg_h,
        }
        rows = rows.join(pd.DataFrame(columns, self.screened.lines))
        flags = [self._flags(row) if row.screening == PASSED else "" for row in rows.itertuples()]
        return rows.assign(length_km=rows.length / 1000, flags=flags)

    def _flags(self, line: Any) -> str:
        strength_ksi = yield_ksi(line.grade or self.settings.grade or "")
        wall_mm = line.wall_mm if line.wall_mm > 0 else self.settings.wall_mm
        flags = []
        if strength_ksi:
            limits = pressure_limits_bar(line.bore_m, wall_mm or np.nan, strength_ksi)
            flags = broken_rules(self.bookings.lines.inlet_bar, limits)
        else:
            flags.append("pressure_unchecked")
        if not (strength_ksi and wall_mm):
            flags.append("wall_stress_unchecked")
        if line.built < _PREFERRED_YEARS[0] or line.built > _PREFERRED_YEARS[1]:
            flags.append("age")
        return " ".join(flags)

    def _routes(self) -> gpd.GeoDataFrame:
        grid, ways = self.study.sea.grid, self.bookings.ways
        hubs_m = np.column_stack(grid.centres_m(self.study.plan.platforms))
        courses = [self.screened.network.course(hubs_m[c], way.nodes) for c, way in ways.items()]
        rows = self.clusters.loc[list(ways)].reset_index(drop=True)
        return gpd.GeoDataFrame(rows, geometry=courses, crs=grid.crs)

    def _summary(self) -> dict[str, Any]:
        table, lines = self.clusters, self.bookings.lines
        connected = table[table["status"] == "connected"]
        return {
            "configuration": self.piping.configuration,
            "year": self.piping.stage.conditions.year,
            "compared_with": self._rivals,
            "inlet_bar": lines.inlet_bar,
            "delivery_bar": lines.delivery_bar,
            **self.screened.summary,
            "clusters": {k: int(n) for k, n in table["status"].value_counts().items()},
            "connected_gw": float(connected["capacity_gw"].sum()),
            "saving_eur_per_year": float(self._eur_per_year(table["saving"]).sum()),
            "unbooked_upkeep_eur_per_year": self._unbooked_eur_per_year(),
        }

    def _eur_per_year(self, per_kg: Values) -> Values:
        return per_kg * self.piping.costs.cluster_output / self.study.assumptions.currency.per_eur

    def _unbooked_eur_per_year(self) -> float:
        """The upkeep of the stretches in use that no cluster pays, as they aren't full."""
        lines, network, ways = self.bookings.lines, self.screened.network, self.bookings.ways
        if lines.whole_upkeep or not ways:
            return 0.0
        rates = self.piping.cost_per_kg_km(self.settings.conversion_share)
        eur_per_km = np.mean(self._eur_per_year(rates)[list(ways)])
        unbooked_km = 0.0
        for step, flow_kg_h in self.bookings.flows_kg_h.items():
            edge = network.edge_between[step]
            if (line := network.line[edge]) != GAP:
                idle = 1 - flow_kg_h / lines.capacity_kg_h[line]
                unbooked_km += idle * network.km[edge] * lines.relative_price[line]
        return float(eur_per_km * unbooked_km)


def _finding(summary: dict[str, Any]) -> str:
    lines, clusters = summary["pipelines"], summary["clusters"]
    start = f"Reuse: {lines['screening'].get(PASSED, 0)} of {lines['count']} pipelines pass"
    if "connected" not in clusters:
        return (
            f"{start}, and no cluster gains ({listing(f'{k}: {n}' for k, n in clusters.items())})."
        )
    unbooked_eur = summary["unbooked_upkeep_eur_per_year"]
    return (
        f"{start}. If free of natural gas, they serve {clusters['connected']} clusters "
        f"({summary['connected_gw']:,.1f} GW) and save {summary['saving_eur_per_year'] / 1e6:,.0f} "
        f"million EUR a year against new pipes ({summary['configuration']}, {summary['year']})"
        + (f", before {unbooked_eur / 1e6:,.0f} million of upkeep on" if unbooked_eur else "")
        + (" unbooked capacity." if unbooked_eur else ".")
    )
