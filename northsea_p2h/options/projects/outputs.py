"""The projects' costs, as a ranked table, a layer and findings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd

from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats, Ints, Mask
from northsea_p2h.economics.breakdown import cluster_wake_loss
from northsea_p2h.economics.pricing import Costs, price
from northsea_p2h.economics.sites import Sites
from northsea_p2h.layout.routes import ExportRoutes, Router
from northsea_p2h.options.projects.findings import UNBUILT_COST, findings
from northsea_p2h.options.projects.layout import Project, sites_of_projects
from northsea_p2h.options.projects.wakes import ProjectWakes
from northsea_p2h.study.features import cost_name
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study

_PLACE = ("name", "country", "lon", "lat", "area_km2", "capacity_mw", "depth_m", "distance_km")
_CASE = ("wake_loss", "configuration", "year", "cost", UNBUILT_COST, "unit", "energy_twh", "rank")
_MORE = (
    "capacity_factor",
    "landing_point",
    "excluded_by",
    "note",
    "project_id",
    "capacity_assumed",
)
_TEXTS = ("country", "landing_point", "excluded_by", "note")


def project_results(projects: Sequence[Project], study: Study, notes: Notes) -> OptionResults:
    places = pd.DataFrame(
        {
            "project_id": np.arange(len(projects)),
            **{
                key: [getattr(project.polygon, key) for project in projects]
                for key in ("name", "lon", "lat", "area_km2", "capacity_mw")
            },
            "capacity_assumed": [not project.polygon.is_stated for project in projects],
            "note": [" ".join(project.notes) for project in projects],
        }
    )
    priced = _Priced(projects, study)
    # Who chooses countries expects the other countries' projects to be left out.
    is_chosen = bool(study.scenario.countries and priced.ids.size)
    left_out = [i for i, project in enumerate(projects) if is_chosen and project.is_elsewhere]
    if blank := len(projects) - priced.ids.size - len(left_out):
        say = notes.remark if is_chosen else notes.warn
        say(
            f"{blank:,} of {len(projects):,} have no cost: they lie off the map or have no area. "
            "The column `note` of tables/projects.csv gives each one's reason."
        )
    if priced.ids.size:
        places = places.join(priced.places())
    places = places.reindex(columns=[*_PLACE, *_MORE])
    places = places.astype(dict.fromkeys(_TEXTS, object)).fillna(dict.fromkeys(_TEXTS, ""))
    cases = list(priced.cases())
    table = _ranked(places, [case.drop(index=left_out) for case in cases])
    summary = {
        "count": len(projects),
        "priced": priced.ids.size,
        "capacity_gw": float(places["capacity_mw"][priced.ids].sum() / 1000),
    }
    return OptionResults(
        tables={"projects": table},
        layers=priced.layers(places, cases) if priced.ids.size else {},
        summary=summary,
        findings=list(findings(table, projects, study)),
    )


@dataclass(frozen=True)
class _Priced:
    """The projects that lie on the map. A large one has several clusters."""

    projects: Sequence[Project]
    study: Study

    @cached_property
    def ids(self) -> Ints:
        return np.flatnonzero([project.plan is not None for project in self.projects])

    @cached_property
    def on_map(self) -> list[Project]:
        return [self.projects[i] for i in self.ids]

    @cached_property
    def owner(self) -> Ints:
        """For each cluster, its project's position in `on_map`."""
        return np.repeat(np.arange(self.ids.size), [len(p.platforms_m) for p in self.on_map])

    @cached_property
    def exports(self) -> ExportRoutes:
        router = Router.of(self.study.sea, self.study.scenario.routes)
        return router.exports_from(np.vstack([project.platforms_m for project in self.on_map]))

    @cached_property
    def sites(self) -> Sites:
        return sites_of_projects(self.on_map, self.exports.km, self.study)

    def mean(self, per_cluster: Floats, weights: Floats) -> Floats:
        total = np.bincount(self.owner, weights)
        weighted = np.bincount(self.owner, per_cluster * weights)
        return np.divide(weighted, total, out=np.full(total.shape, np.nan), where=total > 0)

    def places(self) -> pd.DataFrame:
        sea, sites, turbines = self.study.sea, self.sites, self.sites.clusters.turbines
        cells = [p.sea_cells for p in self.on_map if p.sea_cells is not None]
        landing = pd.Series(sea.landing_points["name"].to_numpy()[self.exports.landing])
        columns = {
            "country": [
                sea.area.countries[np.bincount(sea.area.country.flat[at]).argmax()] for at in cells
            ],
            "depth_m": self.mean(sites.total(sites.cells.depth_m) / turbines, turbines),
            "distance_km": self.mean(self.exports.km, turbines),
            "capacity_factor": self.mean(sites.clusters.capacity_factor, turbines),
            "landing_point": [", ".join(n.unique()) for _, n in landing.groupby(self.owner)],
            "excluded_by": [
                ", ".join(
                    f"{name} {max(1, round(100 * share))} %"
                    for name, share in project.excluded_shares(sea).items()
                )
                for project in self.on_map
            ],
        }
        return pd.DataFrame(columns, self.ids)

    def cases(self) -> Iterator[pd.DataFrame]:
        """For each configuration and year, a row for every project."""
        by_year, unbuilt = self._sites_by_year() if self.ids.size else ({}, None)
        stated_mw = np.array([project.polygon.capacity_mw for project in self.on_map])
        for name, year in self.study.cases():
            chain = self.study.assumptions.model(year).chain(name)
            case = pd.DataFrame(
                np.nan, range(len(self.projects)), ["wake_loss", "cost", UNBUILT_COST, "energy_twh"]
            )
            if unbuilt is not None:
                sites, costs = by_year[year], price(chain, by_year[year])
                bare = costs if sites is unbuilt else price(chain, unbuilt)
                gross = sites.total(sites.cells.capacity_factor)
                case.loc[self.ids, "wake_loss"] = self.mean(cluster_wake_loss(chain, sites), gross)
                for column, each in (("cost", costs), (UNBUILT_COST, bare)):
                    case.loc[self.ids, column] = self.mean(each.cluster_cost, _twh(each))
                # A stated capacity is seldom a whole number of the set's turbines.
                per_mw = self.mean(_twh(costs) / sites.wind_mw, sites.wind_mw)
                case.loc[self.ids, "energy_twh"] = per_mw * stated_mw
            unit = chain.conditions.currency.unit(chain.product)
            yield case.assign(configuration=name, year=year, unit=unit)

    def layers(
        self, places: pd.DataFrame, cases: Sequence[pd.DataFrame]
    ) -> dict[str, gpd.GeoDataFrame]:
        costs = {
            "{}_{configuration}_{year}".format(cost_name(case["unit"][0]), **case.loc[0]): case[
                "cost"
            ]
            for case in cases
        }
        table = places.drop(columns=["lon", "lat"]).assign(**costs).loc[self.ids]
        shapes, crs = [project.polygon.shape for project in self.on_map], self.study.sea.grid.crs
        routes = table[["project_id", "name"]].iloc[self.owner].assign(distance_km=self.exports.km)
        return {
            name: gpd.GeoDataFrame(rows.reset_index(drop=True), geometry=geometry, crs=crs)
            for name, rows, geometry in (
                ("projects", table, shapes),
                ("project_routes", routes, self.exports.lines),
            )
        }

    def _sites_by_year(self) -> tuple[dict[int, Sites], Sites]:
        """In each year's built sea, and with none of it."""
        study, build_out = self.study, self.study.build_out
        if build_out is None or build_out.wakes is None:
            return dict.fromkeys(study.years, self.sites), self.sites
        wakes, states = ProjectWakes(build_out.wakes, self.projects), {}

        def among(clusters: Mask) -> Sites:
            if clusters.tobytes() not in states:
                states[clusters.tobytes()] = self.sites.with_wake_loss(wakes.loss(clusters))
            return states[clusters.tobytes()]

        by_year = {year: among(build_out.state(year).built) for year in study.years}
        return by_year, among(np.zeros(build_out.wakes.clusters, bool))


def _twh(costs: Costs) -> Floats:
    return np.where(np.isfinite(costs.cluster_cost), costs.cluster_energy_twh, np.nan)


def _ranked(places: pd.DataFrame, cases: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Case by case, the cheapest first. The projects off the map come after all of those."""
    table = pd.concat(dict(enumerate(cases)), names=["case", "project"]).join(places, on="project")
    table["rank"] = table.groupby("case")["cost"].rank(method="min").astype("Int64")
    table["off_map"] = table["depth_m"].isna()
    unbuilt = table["cost"].isna() & ~table["off_map"]
    reason = table["configuration"] + " can't be built at this depth or distance. "
    table["note"] = table["note"].mask(unbuilt, (reason + table["note"]).str.strip())
    table = table.sort_values(["off_map", "case", "cost"], ignore_index=True)
    return table[[*_PLACE, *_CASE, *_MORE]]
