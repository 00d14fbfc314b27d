"""One headline, worked out from the maps, and the same wherever it is quoted."""

import html
import json
from dataclasses import replace

import pandas as pd
import pytest
import rasterio
import xarray as xr

from northsea_p2h import open_results, run
from northsea_p2h.output import quotes, terminal
from northsea_p2h.output.headline import MeanCost, headline_of


def mean_of_cells(results, name, year, cells=True):
    output = results.output_map(name, year).where(results.dataset["built"].sel(year=year) > 0)
    output = output.where(cells).astype(float)
    return float((results.cost_map(name, year) * output).sum() / output.sum())


def test_the_headline_is_the_mean_of_the_built_cells(planned):
    headline = headline_of(planned.data)
    deep = planned.dataset["depth_m"] > 60
    assert headline.planned and 40 <= headline.capacity_gw < planned.summary["capacity_gw"]
    for mean in headline.costs:
        case = planned, mean.configuration, mean.year
        assert mean.mean_cost == pytest.approx(mean_of_cells(*case), rel=1e-5)
        assert mean.fixed_cost == pytest.approx(mean_of_cells(*case, ~deep), rel=1e-5)
        assert mean.floating_cost == pytest.approx(mean_of_cells(*case, deep), rel=1e-5)
        assert mean.fixed_gw + mean.floating_gw == pytest.approx(mean.capacity_gw)
    assert all(mean.p10 < mean.mean_cost < mean.p90 for mean in headline.leaders)


def test_the_breakdown_adds_up_to_the_headline(planned):
    for row in planned.cost_breakdown().itertuples():
        expected = mean_of_cells(planned, row.configuration, row.year)
        assert row.cost == pytest.approx(expected, rel=1e-5)


def test_every_output_quotes_the_same_headline(planned, planned_folder):
    power = mean_of_cells(planned, "cheapest", 2050)
    gas = min(mean_of_cells(planned, name, 2050) for name in ("onshore", "offshore"))
    texts = [
        terminal.summary(planned.data),
        repr(open_results(planned_folder)),
        *((planned_folder / f).read_text("utf-8") for f in ("report.html", "northsea-p2h.qgs")),
        pd.read_excel(planned_folder / "results.xlsx", "about").to_csv(),
    ]
    for text in texts:
        text = html.unescape(text).replace("\xa0", " ")
        assert f"electricity at {power:.1f} £/MWh (likely" in text
        assert f"hydrogen at {gas:.2f} £/kg (likely" in text
        assert "north-sea-2026, real 2025 GBP" in text and "regional wakes" in text
    table = pd.read_csv(planned_folder / "tables" / "headline.csv").query("headline")
    assert sorted(table["mean_cost"]) == pytest.approx([gas, power], rel=1e-5)


def test_every_file_states_its_money_and_its_sea(planned_folder):
    summary = json.loads((planned_folder / "summary.json").read_text("utf-8"))
    states = {row["year"]: row["state"] for row in summary["wakes"]["years"]}
    wanted = {"assumptions": "north-sea-2026", "price_year": "2025", "currency": "GBP"}
    wanted |= {"wake_model": "regional", "sea_state": states[2030]}
    for name in ("wake_loss", "built", "foundation", "cheapest", "lcoh_onshore"):
        with rasterio.open(planned_folder / "geotiff" / f"{name}_2030.tif") as image:
            assert image.tags().items() >= wanted.items()
    for path in planned_folder.rglob("*.csv"):
        rows = pd.read_csv(path, dtype=str)
        assert (rows["sea_state"] == rows["year"].astype(int).map(states)).all()
        assert rows.iloc[0].to_dict().items() >= wanted.items() - {("sea_state", states[2030])}
    with xr.open_dataset(planned_folder / "results.nc") as maps:
        stated = {key: str(value) for key, value in maps.attrs.items()}
    assert stated.items() >= (wanted | {"sea_state": states[2050]}).items()


def test_a_chain_wins_only_beyond_the_others_range(planned, small_results):
    assert "no clear winner" in terminal.summary(planned.data)
    assert "no clear winner" not in terminal.summary(small_results.data)
    cheap = MeanCost("a", 2050, "EUR/kg", 5, 4, 6, None, None, 0, 0, 1, 1)
    dear = replace(cheap, mean_cost=7, site_low=5.5)
    assert not cheap.is_level_with(dear) and cheap.is_level_with(replace(dear, mean_cost=5.9))
    drawn = replace(cheap, p10=4.5, p90=6.5)
    assert drawn.is_level_with(replace(dear, p10=6.4, p90=8))
    assert not drawn.is_level_with(replace(dear, p10=6.6, p90=8))


def test_imports_meet_the_supply_curve_in_the_runs_money(planned):
    curve = planned.supply_curve(headline_of(planned.data).leading[0], 2050)
    twh = curve["energy_twh"][curve["cost"] < 9 * 0.85].sum()
    text = terminal.summary(planned.data)
    assert "Imports land at 3.40–7.65 £/kg" in text and f"{twh:.0f} TWh less than the high" in text


def test_the_study_of_2020_says_so_once_and_meets_no_imports(small_results, planned):
    text = terminal.summary(small_results.data)
    assert text.splitlines().count(quotes.NOTICE) == 1 and "Imports" not in text
    assert "study of 2020" not in terminal.summary(planned.data)


def test_the_likely_range_follows_a_changed_value_and_names_it(planned):
    scenario = planned.data.scenario.changed(projects=None)
    results = run(scenario, years=2050, configurations="cheapest", overrides={"finance.wacc": 0.2})
    (mean,) = headline_of(results.data).leaders
    assert mean_of_cells(planned, "cheapest", 2050) < mean.p10 < mean.mean_cost < mean.p90
    assert "with finance.wacc = 0.2;" in terminal.summary(results.data)


def test_clusters_that_stand_alone_are_not_added_up(planned):
    scenario = planned.data.scenario.changed(projects=None, countries="DK")
    text = terminal.summary(run(scenario, years=2050, configurations="cheapest", built_gw=0).data)
    assert text.startswith("North Sea (Denmark): ")
    assert "built alone" in text and "Output" not in text
    assert "Output" in terminal.summary(planned.data)
