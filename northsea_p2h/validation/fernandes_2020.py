"""Fernandes (2020) against this program's reading of it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import brentq

from northsea_p2h.assumptions import load_assumptions
from northsea_p2h.assumptions.overrides import assumptions_of
from northsea_p2h.common.notes import Notes
from northsea_p2h.economics.bill import MWH_PER_UNIT
from northsea_p2h.pipeline import build_study
from northsea_p2h.scenario import resolve_scenario
from northsea_p2h.study.study import Study
from northsea_p2h.study.uniform_sites import uniform_sites
from northsea_p2h.tasks.site import site
from northsea_p2h.validation.rows import Row, within

HYDROGEN = ("onshore", "offshore", "in_turbine")
NEAR = {"depth_m": 20, "distance_km": 40, "capacity_factor": 0.55}
FAR = {"depth_m": 70, "distance_km": 300, "capacity_factor": 0.62}
BEST = {"depth_m": 10, "distance_km": 20, "capacity_factor": 0.63}
_EJ_PER_TWH = 0.0036


def rows(data: Path | None) -> Iterator[Row]:
    yield from _near_site()
    yield from _savings()
    yield from _lowest_costs()
    yield from _against_electricity()
    yield from _whole_sea(data / "north-sea.toml" if data else None)


def _cost(name: str, place: dict[str, Any], year: int = 2020, **overrides: Any) -> float:
    return site(name, year=year, overrides=overrides, **place).cost


def _near_site() -> Iterator[Row]:
    note = (
        "The thesis has only a figure. The reference is a separate recomputation of its equations."
    )
    for name, reference in zip((*HYDROGEN, "hvdc"), (3.68, 3.54, 2.96, 57.1), strict=True):
        found = site(name, **NEAR)  # type: ignore[arg-type]
        yield within(
            0.02, f"{name}: 20 m, 40 km, 0.55, 2020", reference, found.cost, found.unit, note
        )
    for rival, published in (("onshore", 1200), ("offshore", 1000)):

        def gap(eur_per_kw: float, target: float = _cost(rival, NEAR)) -> float:
            parts = {"turbine_electrolyser": {"eur_per_kw": eur_per_kw}}
            return _cost("in_turbine", NEAR, parts=parts) - target

        case = f"in-turbine electrolyser price that matches {rival}"
        yield within(
            0.02,
            case,
            published,
            brentq(gap, 500, 3000, xtol=0.1),
            "EUR/kW",
            "Published in round hundreds.",
        )
    depths_m = np.arange(10, 80, 0.25)
    extra = _farm_costs(depths_m, depths_m.max()) - _farm_costs(depths_m, 0)
    note = "For turbine and foundation, 40 km from port. The maps switch at the published 40 m."
    for measure, of_fixed in zip(("investment", "levelized cost"), extra, strict=True):
        case = f"depth at which floating becomes cheaper, by {measure}"
        yield within(0.02, case, 40, float(np.interp(0, of_fixed, depths_m)), "m", note)


def _farm_costs(depths_m: np.ndarray, fixed_to_m: float) -> np.ndarray:
    """The investment with its decommissioning, and the levelized cost."""
    model = load_assumptions(overrides={"layout.max_fixed_depth_m": fixed_to_m}).model()
    costs = model.price("hvdc", uniform_sites(model, depths_m, 40, 0.55))
    own = [item for item in costs.bill.items if item.per_turbine]
    invested = sum(costs.per_cluster(i, i.investment_eur + i.decommissioning_eur) for i in own)
    parts = costs.cluster_breakdown()
    return np.array([invested, parts["turbine"] + parts["foundation"]])


def _savings() -> Iterator[Row]:
    most = "Published as the most on the map. Ours is at 70 m, 300 km and 0.62."
    near = "Published as 3.5 to 3.9 %. Ours is at 20 m, 40 km and 0.55."
    for name, where, place, published, note in (
        ("offshore", "near shore", NEAR, (3.7, 3.7), near),
        ("offshore", "far out", FAR, (18.7, 13.6), most),
        ("in_turbine", "far out", FAR, (30.8, 22.8), most),
    ):
        for year, figure in zip((2020, 2050), published, strict=True):
            saving = 100 * (1 - _cost(name, place, year) / _cost("onshore", place, year))
            tolerance = 0.2 if place is NEAR else 0.02 * figure
            yield Row(f"{name} below onshore {where}, {year}", figure, saving, "%", tolerance, note)


def _lowest_costs() -> Iterator[Row]:
    best = "Ours is at 10 m, 20 km and 0.63. No factor closes the gap."
    trends = "The thesis fits exponentials and gives no coefficients; ours enclose its figure."
    for label, year, overrides, published, note in (
        ("2020", 2020, {}, (2.80, 2.65, 2.22), best),
        ("2020, WACC 7.1 %", 2020, {"finance": {"wacc": 0.071}}, (3.81, 3.62, 3.00), best),
        ("2050, exponential trends", 2050, {}, (1.30, 1.24, 1.10), trends),
        ("2050, held trends", 2050, {"trends": {"method": "hold"}}, (1.30, 1.24, 1.10), trends),
    ):
        for name, figure in zip(HYDROGEN, published, strict=True):
            cost = _cost(name, BEST, year, **overrides)
            yield within(0.02, f"lowest {name} cost, {label}", figure, cost, "EUR/kg", note)


def _against_electricity() -> Iterator[Row]:
    note = (
        "Ours spans the three sites. The published range needs electricity so dear that onshore "
        "hydrogen would exceed the thesis's own 1.30 EUR/kg before any electrolyser is paid for."
    )
    for name, ends in (
        ("in_turbine", {"least": -17.4, "most": -5.3}),
        ("offshore", {"least": -7.5}),
    ):
        excess = [
            100
            * (_cost(name, place, 2050) / MWH_PER_UNIT["hydrogen"] / _cost("hvdc", place, 2050) - 1)
            for place in (NEAR, FAR, BEST)
        ]
        for end, published in ends.items():
            computed = min(excess) if end == "least" else max(excess)
            yield within(
                0.02, f"{name} over hvdc per MWh, 2050, {end}", published, computed, "%", note
            )


def _whole_sea(path: Path | None) -> Iterator[Row]:
    real = path is not None and path.is_file()
    scenario = resolve_scenario(path if real else None, routes={"method": "straight"})
    study = build_study(scenario, assumptions_of(scenario), Notes())
    sea, free = study.sea, study.with_exclusions([])
    note = (
        "On third-party layers."
        if real
        else "On the coarse built-in data; --data gives real layers."
    )
    capacity_gw = sea.area.inside.sum() * study.turbine.rating_mw / 1000
    yield within(0.01, "capacity, no exclusions", 1900, capacity_gw, "GW", note)
    yield within(0.03, "in-turbine yield, no exclusions", 24.18, _yield_ej(free), "EJ", note)
    note = "Not comparable: these layers lack the UK's nature areas and most shipping."
    yield within(0.03, "in-turbine yield, all exclusions", 15.8, _yield_ej(study), "EJ", note)
    if not real:
        return

    def lost(layer: str, country: str) -> float:
        return (
            100 * sea.excluded[layer][sea.area.country == sea.area.countries.index(country)].mean()
        )

    yield Row(
        "German area lost to nature", 45, lost("nature", "DE"), "%", 2.5, "Published as about 45 %."
    )
    note = "The shipping layer covers German waters only."
    yield Row("Dutch area lost to shipping", 15, lost("shipping", "NL"), "%", 2.5, note)
    note = "Published as 15 to 30 % for one year. Ours is from a twelve-year mean."
    for country in ("GB", "NO", "NL", "DK", "DE"):
        yield Row(f"{country} area lost to fishing", 22.5, lost("fishing", country), "%", 7.5, note)


def _yield_ej(study: Study) -> float:
    return float(study.price("in_turbine", 2020).cluster_energy_twh.sum() * _EJ_PER_TWH)
