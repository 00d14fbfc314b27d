"""Options must not trip each other up."""

from itertools import combinations

import numpy as np
import pytest

from northsea_p2h import open_results, run, simulate
from tests.tiny import option_keys, scenario_with

RIVALS = ("maintenance", "replacing_maintenance")
"""Two settings of one table, so no run has both."""
QUICK = (
    *("demands", "reserve", "reuse", "hub", "projects"),
    *("wakes", "landing_limits", "country", "money"),
)
# Draws, a search for the size and a pipe's design multiply, so no run has all three.
RUNS = [
    ("maintenance", "sizing", "uncertainty", *QUICK),
    ("replacing_maintenance", "sized_pipe", "uncertainty", *QUICK),
    ("replacing_maintenance", "sized_pipe", "sizing"),
    ("maintenance", "sized_pipe"),
]
TABLES = {
    "demands": "demands",
    "sizing": "sizing",
    "reuse": "reuse",
    "maintenance": "maintenance_effect",
    "replacing_maintenance": "maintenance_effect",
    "uncertainty": "uncertainty_drivers",
    "hub": "hub_chains",
    "projects": "projects",
    "wakes": "wind_taken",
    "landing_limits": "landings",
    "sized_pipe": "export_pipes",
}


def test_the_runs_cover_every_pair(tmp_path):
    covered = {frozenset(pair) for options in (RIVALS, *RUNS) for pair in combinations(options, 2)}
    assert covered == set(map(frozenset, combinations(option_keys(tmp_path), 2)))


@pytest.mark.parametrize("options", RUNS, ids=lambda options: "+".join(options[:3]))
def test_options_run_together(options, tmp_path):
    run(scenario_with(tmp_path, options), tmp_path / "out", report=False)
    results = open_results(tmp_path / "out")
    assert all(len(results.tables[TABLES[name]]) for name in options if name in TABLES)
    assert results.costs["cost"].between(0.5, 200).all()
    assert len(results.costs) == len(results.clusters) * len(results.configurations)


@pytest.mark.parametrize("options", RUNS[:2], ids=lambda options: "+".join(options[:3]))
def test_simulate_takes_every_option(options, tmp_path):
    found = simulate("offshore", scenario=scenario_with(tmp_path, options), lon=6.8, lat=54.4)
    assert np.isfinite(found.summary["firm_cost"])
    assert 0.5 < found.summary["cost"] < found.summary["firm_cost"]
