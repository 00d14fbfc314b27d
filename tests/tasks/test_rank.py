import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from northsea_p2h import InputError, rank
from northsea_p2h.tasks.rank import best_worst

EXAMPLES = Path(__file__).parents[2] / "data_catalog" / "scenarios"


@pytest.fixture
def table(tmp_path):
    def write(*lines):
        (tmp_path / "criteria.csv").write_text("\n".join(lines))
        return tmp_path / "criteria.csv"

    return write


@given(st.lists(st.floats(1, 9), min_size=1, max_size=7))
def test_consistent_judgements_give_their_own_weights(others):
    true = np.array([1, *others])
    judged = true.max() / true, true
    np.testing.assert_allclose(best_worst.weights(*judged), true / true.sum(), atol=1e-6)
    assert true.max() < 1.01 or best_worst.consistency_ratio(*judged) < 1e-9


def test_the_weights_of_the_thesis(table):
    rows = (
        f"c{i},higher,{a},{b},1,2" for i, (a, b) in enumerate(zip("41267", "47621", strict=True))
    )
    found = rank(table("criterion,better,best_to_others,others_to_worst,A,B", *rows))
    expected = [0.133929, 0.455357, 0.267857, 0.089286, 0.053571]
    np.testing.assert_allclose(found.weights["weight"], expected, atol=1e-6)
    assert found.consistency_ratio == pytest.approx(0.2143, abs=1e-4)


def test_scores_worked_by_hand(table):
    path = table(
        "criterion,parent,better,scale,weight,A,B",
        "cost,,lower,,60,4,5",
        "technical,,,,40,,",
        "yield,technical,higher,,0.5,30,60",
        "risk,technical,lower,,0.25,very high,low",
        "safety,technical,,score,0.25,0.2,1",
    )
    found = rank(path).table
    assert found["option"].tolist() == ["B", "A"]
    np.testing.assert_allclose(found["score"], [0.48 + 0.4 * 0.9375, 0.6 + 0.4 * 0.3])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["a,,,1,1,2"], "lower, higher"),
        (["a,,lower,1,0,2"], "range"),
        (["a,,lower,1,,2"], "line 2"),
        (["a,,lower,1,good,2"], "no grade"),
        (["a,,lower,1,1,2", "A,,lower,1,1,2"], "twice"),
        (["a,,lower,1,1,2", "b,c,lower,1,1,2"], "no other criterion"),
        (["a,,lower,1,1,2", "b,a,lower,1,1,2"], "Leave it empty"),
        (["a,,lower,,1,2", "b,,lower,,1,2"], "need either"),
    ],
)
def test_bad_tables(table, rows, message):
    with pytest.raises(InputError, match=message):
        rank(table("criterion,parent,better,weight,A,B", *rows))


def test_clusters_by_cost_alone_follow_the_supply_curve(table, small_results):
    path = table("criterion,better,weight", "cost,lower,1", "weibull_k,higher,0")
    found = rank(path, small_results, configuration="offshore", year=2030).table
    curve = small_results.supply_curves.query("configuration == 'offshore' and year == 2030")
    assert found["cluster_id"].tolist() == curve["cluster_id"].tolist()
    assert found["weibull_k"].between(1.5, 3).all()
    with pytest.raises(InputError, match="Did you mean 'depth_m'"):
        rank(table("criterion,better", "depth,lower"), small_results, configuration="hvdc")


def test_the_examples(cli, small_folder, tmp_path):
    designs = json.loads(cli("rank", EXAMPLES / "rank-designs.csv", "--json").out)
    assert designs["ranking"][0]["option"] == "in_turbine"
    more = ("--results", small_folder, "--config", "hvdc", "--out", tmp_path / "ranked.csv")
    assert "cluster_id" in cli("rank", EXAMPLES / "rank-clusters.csv", *more).out
    assert (tmp_path / "ranked.csv").exists()
