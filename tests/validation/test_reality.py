"""The set north-sea-2026 against meters and markets. Expected values are a separate calculation."""

import re

import numpy as np
import pytest

from northsea_p2h import validate
from northsea_p2h.assumptions import load_assumptions
from northsea_p2h.assumptions.benchmarks import load_benchmarks
from northsea_p2h.validation.reality import metered
from northsea_p2h.validation.rows import Row

GROSS = [
    *(0.595, 0.544, 0.571, 0.616, 0.584, 0.603, 0.495, 0.589),
    *(0.590, 0.604, 0.585, 0.618, 0.528, 0.544, 0.536),
]


@pytest.fixture(scope="module")
def table():
    return validate("reality").set_index("case")


def test_the_flat_losses_keep_the_same_share_of_every_farm(table):
    found = table.filter(like="capacity factor, flat", axis=0)["computed"]
    kept = 0.895 * 0.95 * 0.95 * 0.97 * 0.99
    assert list(found / kept) == pytest.approx(GROSS, abs=0.002)


@pytest.mark.parametrize(("wakes", "mean", "each"), [("flat", 0.06, 0.2), ("regional", 0.04, 0.15)])
def test_the_metered_farms_agree(table, wakes, mean, each):
    farms = table.filter(like=f"capacity factor, {wakes}", axis=0)
    errors = farms["computed"] / farms["published"] - 1
    assert len(errors) == 15
    assert abs(errors.mean()) < mean
    assert abs(errors).max() < each
    row = table.loc[f"mean error of the metered farms, {wakes} wakes"]
    assert row["computed"] == pytest.approx(100 * errors.mean())
    assert {row["status"], *farms["status"]} == {"calibrated"}


def test_a_neighbour_counts_from_the_year_it_was_completed():
    everything, year = metered.load_farms(), load_assumptions("north-sea-2026").model()
    farm = next(farm for farm in everything.farms if farm.name == "Hornsea One")
    farms = tuple(farm.model_copy(update={"years": (when,)}) for when in (2021, 2022, 2023))
    pair = everything.model_copy(update={"farms": farms, "completed": {2022: ("Hornsea 2",)}})
    alone, half, whole = (one.regional_wake_loss for one in metered.predictions(pair, year))
    assert 0.08 < alone < whole - 0.01
    assert half == pytest.approx((alone + whole) / 2, abs=0.001)


@pytest.mark.parametrize(
    ("case", "computed", "status"),
    [
        ("UK auction round 7, fixed", 109.8, "calibrated"),
        ("Polish auction, December 2025", 96.3, "differs"),
        ("Fraunhofer ISE 2024", 96.3, "reproduced"),
        ("UK auction round 7, floating pilots", 152.7, "differs"),
        ("UK hydrogen round 1, on land", 10.78, "reproduced"),
        ("DNV 2023, offshore in 2050", 6.30, "differs"),
        ("He Dreiht, without grid", 1500 + 700 + 170 + 220 + 200, "reproduced"),
        ("Hornsea Two's AC link", 700 + 4.9 * 150 / np.sqrt(1 - (150 / 218) ** 2), "differs"),
        ("TenneT's DC stations", 1130, "calibrated"),
        ("ORBIT, distance at which DC becomes cheaper", 132, "reproduced"),
    ],
)
def test_benchmarks(table, case, computed, status):
    assert table.loc[case, "computed"] == pytest.approx(computed, rel=0.01)
    assert table.loc[case, "status"] == status


def test_benchmarks_in_pounds_and_dollars_are_converted_right():
    per_eur = {("£", 2023): 0.870, ("£", 2024): 0.847, ("$", 2023): 1.081}
    index = {2023: 1.1956, 2024: 1.2267, 2025: 1.2573}
    benchmarks, checked = load_benchmarks(), 0
    for benchmark in (*benchmarks.costs, *benchmarks.investments):
        if found := re.match(r"([£$])([\d.,]+) per \w+ \((202\d)\)", benchmark.published):
            amount, year = float(found[2].replace(",", "")), int(found[3])
            eur = amount / per_eur[found[1], year] * index[2025] / index[year]
            assert benchmark.low == pytest.approx(eur, rel=0.005), benchmark.name
            checked += 1
    assert checked >= 5


def test_a_figure_without_a_published_twin_is_no_disagreement():
    statuses = [Row("", published, 1.0, "1", 0.1).status for published in (None, 1.05, 2.0)]
    assert statuses == ["unpublished", "reproduced", "differs"]
