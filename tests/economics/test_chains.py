"""What a chain is handed, and the slips in a set that once gave a silent wrong cost."""

from dataclasses import replace

import numpy as np
import pytest

from northsea_p2h import InputError, sensitivity, site
from northsea_p2h.assumptions import Assumptions, load_assumptions
from northsea_p2h.assumptions.models import MODELS
from northsea_p2h.study.merged_cells import merge_cells
from northsea_p2h.study.uniform_sites import uniform_sites

PLACE = {"depth_m": 30, "distance_km": 150, "capacity_factor": 0.55, "year": 2030}
SIZED = {"parts.sized_pipeline.enabled": True}
CORE = load_assumptions().model(2030)


def cost(configuration, overrides, **more):
    return site(configuration, overrides=overrides, **PLACE, **more).cost


@pytest.mark.parametrize("other", [SIZED, {"parts.sizing.enabled": True}])
def test_replaced_maintenance_works_in_a_chain_that_an_option_changed(other):
    vessels = {"enabled": True, "coupling": "replace", "weather.method": "formula"}
    alone = cost("offshore", {"parts.vessels": vessels})
    found = site("offshore", overrides={"parts.vessels": vessels, **other}, **PLACE)
    assert found.cost == pytest.approx(alone, rel=0.02)
    assert sum(item["cost"] for item in found.items) == pytest.approx(found.cost)


def test_a_sized_pipe_keeps_its_bar_in_the_tornado(caplog):
    place = {key: value for key, value in PLACE.items() if key != "year"}
    table = sensitivity(configurations="offshore", overrides=SIZED, site=place, year=2030).table
    bar = table[table["input"] == "price of export_pipeline"]
    assert bar.filter(like="cost").to_numpy().min() == pytest.approx(2.5382, abs=1e-4)
    assert bar.filter(like="cost").to_numpy().max() == pytest.approx(2.5432, abs=1e-4)
    dearer = cost("offshore", SIZED | {"parts.export_pipeline.cost_factor": 2})
    assert (dearer, caplog.text) == (pytest.approx(2.5638, abs=1e-4), "")
    cost("offshore", SIZED | {"parts.sized_pipeline.cost_factor": 2})
    assert "stands for others" in caplog.text


def test_the_tornado_reaches_a_booster_and_the_parts_of_a_link():
    booster = load_assumptions("jelenova-2022", SIZED).model().chain("offshore").priced_parts
    assert booster["parts.sized_pipeline.booster"].heading == "compressors"
    links = load_assumptions("north-sea-2026").model().chain("onshore").priced_parts
    assert {"parts.ac_cables", "parts.dc_cables"} <= links.keys()


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"parts.onshore_station.of": "platfrom"}, "Did you mean 'platform'"),
        ({"parts.onshore_station.of": "hvdc_platform"}, "is a part. Did you mean 'platform'"),
        ({"parts.onshore_station.of": "electrolyser"}, "comes after it"),
        ({"parts.cable.replaces": "export_cable"}, "Did you mean 'export_cables'"),
        ({"trends.compounding": ["compresors"]}, "Did you mean 'compressors'"),
        ({"reference_electricity": "hvcd"}, "no electricity configuration 'hvcd'"),
        ({"wacc": 0.09}, r"Did you mean 'finance\.wacc'"),
    ],
)
def test_a_misspelt_name_is_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        cost("hvdc", overrides)


def test_only_models_that_price_one_turbine_may_stand_at_it():
    parts = {
        part.model: part
        for name in ("fernandes-2020", "breedijk-2023", "jelenova-2022", "north-sea-2026")
        for part in load_assumptions(name).model().parts.values()
    }
    assert len(parts) >= len(MODELS) - 1
    for model in parts.keys() - {"linear", "log_turbine", "monopile", "at_reference_depth"}:
        keys = parts[model].model_dump(exclude_unset=True) | {"at": "turbine"}
        with pytest.raises(InputError, match="prices whole clusters"):
            MODELS[model].parse(keys, "test")


def test_a_cable_section_is_no_year():
    only = {"parts.dc_cables.current_ka_by_mm2": {2000: 1.9}}
    sections = load_assumptions(overrides=only).model().parts["dc_cables"].current_ka_by_mm2
    assert sections == {2000: 1.9, 3000: 2.6}
    tree = load_assumptions().tree
    tree["parts"]["dc_cables"]["current_ka_by_mm2"] = {"2000": 1.9}
    model = Assumptions(tree).model(2030)
    assert model.parts["dc_cables"].current_ka_by_mm2 == {2000: 1.9}


def test_a_set_shares_no_table_with_the_next():
    load_assumptions().tree["imports"]["low_eur_per_kg"] = 1
    assert load_assumptions().document.imports.low_eur_per_kg == 4


@pytest.mark.parametrize(
    ("name", "kept_flat", "kept_regional"),
    [
        ("fernandes-2020", 0.95 * 0.972, 0.972),
        ("dea-2025", 0.8855, 0.972),
        ("bakker-2024", 1, 1),
        ("breedijk-2023", 1, 1),
        ("jelenova-2022", 1 - 0.0738, 1),
        ("north-sea-2026", 0.895, 1),
    ],
)
def test_regional_wakes_replace_the_flat_loss_and_shrink_nothing(name, kept_flat, kept_regional):
    model = load_assumptions(name, {"wakes.model": "flat"}).model()
    sites = uniform_sites(model, 30, 100, 0.5)
    flat, waked = (model.price("hvdc", sites.with_wake_loss(loss)) for loss in (None, 0.2))
    assert waked.cluster_output / flat.cluster_output == pytest.approx(
        0.8 * kept_regional / kept_flat
    )
    assert waked.cluster_capex_eur_per_kw == flat.cluster_capex_eur_per_kw


def test_each_cell_bears_its_own_wake_loss_also_when_cells_are_merged():
    random, model = np.random.default_rng(3), load_assumptions("dea-2025").model()
    sites = uniform_sites(model, 30, [50, 200], 0.5)
    factor, loss = random.uniform(0.4, 0.6, (2, sites.cells.cluster.size)) * [[1], [0.5]]
    sites = replace(sites, cells=replace(sites.cells, capacity_factor=factor))
    free, waked = (model.price("hvdc", sites.with_wake_loss(each)) for each in (0, loss))
    assert waked.cell_output == pytest.approx(free.cell_output * (1 - loss))
    # dea-2025 pays 4.41 EUR for each MWh that is left after wakes and the other 2.8 %.
    lost_mwh = factor * 15 * 8760 * loss * 0.972
    assert free.cell_eur_per_year - waked.cell_eur_per_year == pytest.approx(4.41 * lost_mwh)
    (merged,) = merge_cells(waked.sites, 60, 1000)
    assert model.price("hvdc", merged.sites).cluster_cost == pytest.approx(waked.cluster_cost)


def test_the_cheaper_foundation_is_never_dearer_and_keeps_to_its_depths():
    depths_m = np.arange(10.0, 100, 10)

    def priced(fixed_to_m, floating_from_m=None):
        keys = {"max_fixed_depth_m": fixed_to_m, "min_floating_depth_m": floating_from_m}
        model = CORE.model_copy(update={"layout": CORE.layout.model_copy(update=keys)})
        return model.price("hvdc", uniform_sites(model, depths_m, 50, 0.5))

    chosen, fixed, floating = priced(85, 35), priced(85), priced(35)
    assert (chosen.cluster_cost <= np.minimum(fixed.cluster_cost, floating.cluster_cost)).all()
    floats = chosen.sites.total(chosen.bill.floating * 1.0) > 0
    at_turbine = [
        sum(c.per_cluster(*line) for line in c.lines if line[0].per_turbine)
        for c in (fixed, floating)
    ]
    assert list(floats) == list((at_turbine[1] < at_turbine[0]) | (depths_m > 85))
    assert not floats[:4].any() and floats[-2:].all()


def test_a_set_with_one_price_for_all_depths_has_no_foundation_type():
    model = load_assumptions("bakker-2024").model()
    assert model.price("hvdc", uniform_sites(model, 80, 50, 0.5)).bill.floating is None
