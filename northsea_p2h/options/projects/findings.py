"""The cheapest projects in words, with what a reader must know before trusting their order."""

from collections.abc import Iterator, Sequence

import pandas as pd

from northsea_p2h.common.errors import listing
from northsea_p2h.data.builtin_layers import is_builtin
from northsea_p2h.economics.bill import COST_DECIMALS
from northsea_p2h.options.projects.layout import Project
from northsea_p2h.study.build_out.build_out import gigawatts
from northsea_p2h.study.study import Study

UNBUILT_COST = "cost_without_built_sea"
_NAMED = 3
_LARGELY = 0.5


def findings(table: pd.DataFrame, projects: Sequence[Project], study: Study) -> Iterator[str]:
    """For the last year. `projects` includes any that the table leaves out."""
    year = study.years[-1]
    model, rankings = study.assumptions.model(year), _rankings(table, study)
    for name, ranked in rankings.items():
        best = ", ".join(
            f"{p.name} ({p.capacity_mw:,.0f} MW{' assumed' if p.capacity_assumed else ''}) "
            f"at {_cost(p.cost, name, study)}"
            for p in ranked[:_NAMED].itertuples()
        )
        lead = f"The cheapest of {len(ranked):,} projects" if len(ranked) > 1 else "The project"
        title = model.configurations[name].title or name
        yield f"{lead} in {year}, in {ranked['unit'].iloc[0]} ({title}): {best}."
    if rankings:
        named = dict.fromkeys(i for one in rankings.values() for i in one["project_id"][:_NAMED])
        yield from _exclusions([projects[i] for i in named], study)
        name = next(iter(model.configurations_for("electricity", list(rankings)) or rankings))
        yield _neighbours(rankings[name], name, study)
    listed = set(table["project_id"])
    if left_out := [one.polygon.name for i, one in enumerate(projects) if i not in listed]:
        wind = " Any nearby still take wind." if model.regional_wakes else ""
        yield (
            f"Left out of the table, as off the map of {listing(study.sea.area.countries)}: "
            f"{len(left_out):,} of {len(projects):,} projects, such as {left_out[0]}.{wind}"
        )


def _rankings(table: pd.DataFrame, study: Study) -> dict[str, pd.DataFrame]:
    """The rows of one configuration for hydrogen and one for electricity, cheapest first."""
    year, rankings = study.years[-1], {}
    model, rows = study.assumptions.model(year), table[table["year"] == year].dropna(subset="cost")
    for _, offers in rows.groupby("unit", sort=False):
        name = offers.loc[offers["cost"].idxmin(), "configuration"]
        if model.reference_electricity in set(offers["configuration"]):
            name = model.reference_electricity
        rankings[name] = offers[offers["configuration"] == name]
    return rankings


def _neighbours(ranked: pd.DataFrame, configuration: str, study: Study) -> str:
    year, build_out = study.years[-1], study.build_out
    if build_out is None or build_out.wakes is None:
        return "The projects' wake loss is flat: no neighbour changes their costs."
    others = "any other projects" + ("" if build_out.wakes.farms is None else ", existing farms")
    if not (built_gw := build_out.state(year).built_gw):
        others = others.replace(",", " and")
        return f"Each project loses wind to {others}, but to no farm that the model builds."
    best = ", ".join(
        f"{name} at {_cost(cost, configuration, study)}"
        for name, cost in ranked.nsmallest(_NAMED, UNBUILT_COST)[["name", UNBUILT_COST]].to_numpy()
    )
    return (
        f"Each project loses wind to {others} and {gigawatts(built_gw)} of hypothetical farms that "
        f"the model builds by {year}. Without those (`--built-gw 0`, or the column "
        f"`{UNBUILT_COST}`), the cheapest in {ranked['unit'].iloc[0]}: {best}."
    )


def _exclusions(named: Sequence[Project], study: Study) -> Iterator[str]:
    own = _own_exclusions(study)
    covered = [
        f"{project.polygon.name} ({100 * share:.0f} % in {name})"
        for project in named
        for name, share in project.excluded_shares(study.sea).items()
        if share >= _LARGELY and name not in own
    ]
    if covered:
        yield f"Largely in an exclusion, but priced as if free to build: {', '.join(covered)}."


def _own_exclusions(study: Study) -> set[str]:
    """Those that are the projects themselves."""
    layer = study.scenario.projects
    assert layer is not None
    same = {
        name
        for name, parts in (study.scenario.exclusions or {}).items()
        if any(one.path == layer.path and one.where in ({}, layer.where) for one in parts)
    }
    return same | {"wind_farms"} if is_builtin(layer) else same


def _cost(cost: float, configuration: str, study: Study) -> str:
    product = study.assumptions.model(study.years[-1]).product(configuration)
    return f"{cost:.{COST_DECIMALS[product]}f}"
