"""Against sites that were worked out by hand, apart from this program."""

import numpy as np
import pytest

from northsea_p2h import InputError, Scenario, pipeline_flow, run, site
from northsea_p2h.assumptions import load_assumptions
from northsea_p2h.options.uncertainty.distributions import draw
from northsea_p2h.study.uniform_sites import uniform_sites

SET, FLAT = "north-sea-2026", {"wakes.model": "flat"}
ASSUMPTIONS = load_assumptions(SET, FLAT)
SITES = {"A": (25, 50, 0.62), "B": (25, 150, 0.64), "C": (40, 200, 0.65), "D": (100, 100, 0.66)}


def costs(configuration, year, *place):
    model = ASSUMPTIONS.model(year)
    return model.price(configuration, uniform_sites(model, *place))


def at_site(configuration, name, year, **overrides):
    place = dict(zip(("depth_m", "distance_km", "capacity_factor"), SITES[name], strict=True))
    return site(configuration, **place, year=year, assumptions=SET, overrides=FLAT | overrides)


@pytest.mark.parametrize(
    ("name", "year", "electricity", "hydrogen"),
    [
        ("A", 2025, (96.3, 104.8), (10.78, 11.85, 12.06)),
        ("A", 2050, (73.7, 80.4), (6.00, 6.36, 6.30)),
        ("B", 2025, (113.7, 109.8), (11.54, 11.60, 11.80)),
        ("B", 2030, (106.4, 102.6), (9.60, 9.36, 9.44)),
        ("C", 2030, (np.nan, 107.1), (9.83, 9.40, 9.48)),
        ("C", 2050, (np.nan, 88.2), (6.71, 6.30, 6.25)),
        ("D", 2025, (152.7, 158.3), (14.18, 14.59, 14.71)),
        ("D", 2050, (89.4, 93.7), (6.74, 6.74, 6.64)),
    ],
)
def test_worked_sites(name, year, electricity, hydrogen):
    names = ("hvac", "hvdc", "cheapest", "onshore", "offshore", "in_turbine")
    found = [costs(each, year, *SITES[name]).cluster_cost.item() for each in names]
    expected = [*electricity, np.nanmin(electricity), *hydrogen]
    assert found == pytest.approx(expected, rel=0.002, nan_ok=True)


def test_interest_during_construction_is_no_capex():
    found = at_site("hvdc", "B", 2025)
    assert found.capex_eur_per_kw == pytest.approx(2750 + 1130 + 495)
    overnight = at_site("hvdc", "B", 2025, **{"finance.interest_during_construction": False})
    assert found.breakdown["turbine"] / overnight.breakdown["turbine"] == pytest.approx(
        0.4 * 1.065**2 + 0.3 * 1.065 + 0.3
    )
    assert found.breakdown["operations"] == overnight.breakdown["operations"]


def test_the_bill_of_site_c():
    found = at_site("offshore", "C", 2030)
    assert found.capex_eur_per_kw == pytest.approx(5813, rel=0.001)
    assert sum(item["cost"] for item in found.items) == pytest.approx(found.cost)


def test_hvac_ends_at_its_longest_link():
    with pytest.raises(InputError, match=r"longest link is 150 km.*hvdc"):
        at_site("hvac", "C", 2030)


def test_each_cluster_takes_its_own_link_and_pays_for_no_other():
    km = np.array([0, 131, 133, 150.1, 400])
    found = costs("cheapest", 2025, 25, km, 0.62)
    paid = {item.name: found.per_cluster(item, item.investment_eur) for item in found.bill.items}
    assert paid["hvac_stations"] / 5.4e6 == pytest.approx([700, 700, 0, 0, 0])
    assert paid["dc_cables"] / 5.4e6 == pytest.approx(3.3 * km * [0, 0, 1, 1, 1])


def test_a_replacement_reaches_the_parts_of_a_link():
    free = {"parts.free_cable": {"replaces": "export_cables", "category": "export"}}
    assert "export_cables" not in at_site("onshore", "A", 2025, **free).breakdown


@pytest.mark.parametrize("configuration", ["offshore", "in_turbine"])
def test_every_pipe_delivers_and_a_long_one_only_just(configuration):
    model = ASSUMPTIONS.model(2050)
    km = np.random.default_rng(1).uniform(1, 900, 12)
    piping = model.piping(configuration, uniform_sites(model, 30, km, 0.6))
    size = piping.pipe.size(piping.stage)
    for length_km, bore_m, flow_kg_h in zip(km, size.bore_m, size.flow_kg_h, strict=True):
        flow = pipeline_flow(length_km, bore_m * 1.0001, 100, flow_kg_h)
        assert 67 < flow.outlet_bar < (67.1 if length_km > 120 else 100)
        assert "erosion" not in flow.flags


def test_a_run_maps_each_link_and_draws_the_set_s_own_ranges(caplog):
    scenario = Scenario(
        assumptions=SET,
        grid={"bounds": (5.0, 54.2, 5.4, 55.0)},
        overrides=FLAT,
        years=2025,
        uncertainty={"draws": 16},
    )
    results = run(scenario)
    ac, dc, cheapest = (results.dataset[n].values for n in ("lcoe_hvac", "lcoe", "lcoe_cheapest"))
    assert np.isfinite(ac).sum() not in (0, np.isfinite(dc).sum())
    assert cheapest == pytest.approx(np.fmin(ac, dc), rel=0.002, nan_ok=True)
    assert not any(case["clusters_short"] for case in results.summary["hydraulics"]["results"])
    for case in results.summary["uncertainty"]["results"]:
        assert case["p10"] < case["p50"] < case["p90"]
    assert "parts." not in caplog.text


@pytest.mark.parametrize("year", [2025, 2035, 2050])
def test_each_range_is_around_the_sets_own_value(year):
    costs = load_assumptions("north-sea-2026")
    for table in costs.in_year(costs.document.uncertainty, year).values():
        for key in () if table.get("relative") else np.atleast_1d(table["keys"]):
            assert table["around"] == pytest.approx(costs.number(key, year))


def test_the_ranges_follow_the_users_own_values():
    own = {"finance.wacc": 0.13, "parts.shortfall.energy_loss": 0}
    sample = draw(load_assumptions("north-sea-2026", own), {}, 2030, 1024, 0)
    wacc = np.array([changes["finance.wacc"] for changes in sample.overrides])
    # Twice the set's triangle of 5, 6.5 and 8.5 %.
    assert wacc.min() > 0.10 and wacc.max() < 0.17
    assert wacc.mean() == pytest.approx(0.4 / 3, abs=1e-4)
    assert sample.inputs["wacc"] == pytest.approx(wacc)
    assert {changes["parts.shortfall.energy_loss"] for changes in sample.overrides} == {0}
