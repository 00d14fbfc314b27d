"""results.xlsx, read back by openpyxl."""

import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from northsea_p2h.output.xlsx import write_xlsx
from tests.output.unusual import MARKUP


@pytest.fixture(scope="module")
def sheets(planned_folder):
    return pd.read_excel(planned_folder / "results.xlsx", None)


def test_every_table_has_a_sheet_and_every_column_a_meaning(sheets, planned):
    own = {"headline", "clusters", "supply_curves", "cost_breakdown", "national_potential"}
    own |= {"demand_costs", "exclusion_losses", "assumptions"}
    assert sheets.keys() >= own | (planned.tables.keys() - {"build_out"})
    units = sheets["units"].set_index(["sheet", "column"])["unit"]
    for name in sheets.keys() - {"about", "assumptions", "units"}:
        assert list(units[name].index) == list(sheets[name])
    assert units["clusters", "lcoh_onshore_2030"] == "£/kg"
    assert units["density_tradeoff", "power_density_mw_km2"] == "MW/km²"
    assert sheets["assumptions"].set_index("key")["value"]["price_year"] == "2025"


def test_a_curve_has_places_and_hydrogen_in_both_units(sheets, planned):
    curves = sheets["supply_curves"]
    assert curves["cost"].to_numpy() == pytest.approx(planned.supply_curves["cost"], rel=1e-5)
    platforms = planned.layers["platforms"].set_index("cluster_id").to_crs(4326).geometry
    assert curves["lon"].to_numpy() == pytest.approx(platforms.x[curves["cluster_id"]], abs=1e-4)
    assert curves["lat"].to_numpy() == pytest.approx(platforms.y[curves["cluster_id"]], abs=1e-4)
    assert curves[["country", "depth_m", "landing_point"]].notna().all(axis=None)
    gas = curves[curves["unit"] == "GBP/kg"]
    assert gas["cost_per_mwh"].to_numpy() == pytest.approx(gas["cost"] / 0.03941, rel=1e-4)
    assert gas["hydrogen_mt"].to_numpy() == pytest.approx(gas["energy_twh"] / 39.41, rel=1e-4)


def test_projects_are_ranked_and_a_blank_one_has_its_reason(sheets):
    rows = sheets["projects"].query("configuration == 'cheapest' and year == 2050")
    assert set(rows["name"]) == {"Deep", MARKUP, "Off the map"}
    assert rows["cost"][:2].is_monotonic_increasing and rows["note"].notna().iloc[-1]


def test_costs_show_their_cents_and_shares_are_percentages(planned_folder):
    header, first, *_ = load_workbook(planned_folder / "results.xlsx")["projects"].iter_rows()
    forms = {name.value: cell.number_format for name, cell in zip(header, first, strict=True)}
    assert (forms["cost"], forms["wake_loss"], forms["lon"]) == ("#,##0.00", "0.0%", "#,##0.000")
    assert list(forms)[:2] == ["rank", "name"]


def test_a_run_without_a_report_has_a_workbook_too(small_folder, small_results):
    lost = pd.read_excel(small_folder / "results.xlsx", "exclusion_losses")
    maps = small_results.dataset
    cells = (maps["excluded_wind_farms"] > 0) & maps["depth_m"].notnull() & (maps["country"] >= 0)
    assert lost["capacity_lost_gw"].iloc[0] == pytest.approx(int(cells.sum()) * 0.006, rel=1e-3)


_TEXTS = st.text("ab =<>&%'\"/vØ\n", max_size=8) | st.just("<v>nan</v>")


@given(st.lists(st.tuples(st.floats(width=32), _TEXTS, st.integers(-99, 99), st.booleans())))
def test_any_table_reads_back_cell_for_cell(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "any.xlsx"
    write_xlsx({"a/b": pd.DataFrame(rows, columns=["x", "100 %s", "n", "=1"])}, path)
    header, *found = load_workbook(path)["a_b"].iter_rows()
    assert [cell.value for cell in header] == ["x", "100 %s", "n", "=1"]
    for cells, (number, text, *rest) in zip(found, rows, strict=True):
        known = pytest.approx(number, rel=1e-14) if math.isfinite(number) else None
        assert [cell.value for cell in cells] == [known, text or None, *rest]
        assert cells[1].data_type != "f"
