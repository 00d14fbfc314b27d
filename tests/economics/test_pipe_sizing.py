import numpy as np
import pytest

from northsea_p2h import InputError, pipeline_flow, run, site
from northsea_p2h.assumptions import load_assumptions, set_files

SIZED = {"parts.sized_pipeline.enabled": True}


def priced(configuration="offshore", km=250, assumptions="fernandes-2020", overrides=SIZED):
    place = {"depth_m": 25, "distance_km": km, "capacity_factor": 0.579}
    return site(configuration, **place, assumptions=assumptions, overrides=overrides)


@pytest.mark.parametrize("name", set_files())
def test_every_set_can_be_sized_and_chains_without_a_pipe_stay(name):
    model = load_assumptions(name).model()
    for configuration in model.configurations:
        plain, sized = (priced(configuration, 150, name, o) for o in ({}, SIZED))
        if "export_pipeline" in plain.breakdown:
            assert sized.cost == pytest.approx(plain.cost, rel=0.03)
            assert "compressors" in sized.breakdown
            assert sum(sized.breakdown.values()) == pytest.approx(sized.cost)
        else:
            assert sized.breakdown == plain.breakdown


@pytest.mark.parametrize(
    ("name", "configuration", "km"),
    [
        ("fernandes-2020", "in_turbine", 60),
        ("dea-2025", "offshore", 400),
        ("jelenova-2022", "offshore", 400),
    ],
)
def test_no_single_diameter_is_cheaper(name, configuration, km):
    costs = []
    for inches in (16, 18, 20, 22, 24, 26, 28, 30, 32, 36, 40, 42, 48):
        one = {"gas.pipe_diameters_in": [inches], "gas.max_parallel_pipes": 4}
        costs.append(priced(configuration, km, name, SIZED | one).cost)
    assert priced(configuration, km, name).cost == pytest.approx(min(costs), rel=1e-4)


def test_a_sized_chain_costs_what_its_pipe_and_pressure_would():
    sized = priced(overrides=SIZED | {"gas.pipe_diameters_in": [36], "gas.max_parallel_pipes": 1})
    # Fernandes's price for a bore of 36 inches less two walls of 16 mm; 40 years at 3.1 %.
    pipe_eur = 1.05 * 278.24 * np.exp(1.6 * 0.8824) * 250_000
    yearly_eur = pipe_eur * (0.031 / (1 - 1.031**-40) + 0.04)
    output_kg = sized.energy_twh * 1e9 / 39.41
    assert sized.breakdown["export_pipeline"] == pytest.approx(yearly_eur / output_kg)
    bounds = [priced(overrides={"parts.compressor.outlet_bar": bar}) for bar in (67, 75)]
    assert bounds[1].energy_twh < sized.energy_twh < bounds[0].energy_twh
    low, high = (b.breakdown["compressors"] for b in bounds)
    assert low < sized.breakdown["compressors"] < high


def test_what_cannot_be_sized_is_refused():
    with pytest.raises(InputError, match=r"gas\.delivery_bar"):
        priced(overrides=SIZED | {"gas.delivery_bar": 120})
    with pytest.raises(InputError, match="supply_bar"):
        priced(overrides=SIZED | {"parts.compressor.enabled": False})
    with pytest.raises(InputError, match="reused_km"):
        priced("island", 250, "breedijk-2023", SIZED | {"parts.trunk.reused_km": 75})


def test_a_run_reports_pipes_that_fall_short_and_sizing_cures_them(small_scenario, small_results):
    pipes = small_results.tables["export_pipes"].query("configuration == 'offshore'")
    given = pipes[["length_km", "bore_m", "inlet_bar", "flow_kg_h"]].itertuples(index=False)
    short = sum(not pipeline_flow(*pipe, delivery_bar=67).feasible for pipe in given)
    assert 0 < short == small_results.summary["hydraulics"]["results"][0]["clusters_short"]
    assert any("67 bar" in line for line in small_results.summary["findings"])

    sized = run(small_scenario, years=2050, overrides=SIZED)
    assert not any("67 bar" in line for line in sized.summary["findings"])
    for pipe in sized.tables["export_pipes"].itertuples():
        flow = pipeline_flow(
            pipe.length_km, pipe.bore_m, pipe.inlet_bar, pipe.flow_kg_h / pipe.lines
        )
        assert flow.outlet_bar >= 67 and pipe.inlet_bar <= 100 and "erosion" not in flow.flags
