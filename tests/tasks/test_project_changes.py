"""Projects in a comparison of two runs."""

import json

import pandas as pd
import pytest

from northsea_p2h import Scenario, compare, run
from northsea_p2h.tasks.project_changes import project_changes
from tests.data.maps import box, write_scenario, write_vector


def ranked(*rows, year=2030):
    table = pd.DataFrame(rows, columns=["name", "lon", "cost"]).rename_axis("project_id")
    case = {"configuration": "hvdc", "year": year, "unit": "EUR/MWh"}
    return table.assign(lat=54, rank=table["cost"].rank(), **case).reset_index()


@pytest.mark.parametrize("names", [("Lot", "Lot", "Lot"), ("Project 1", "Project 2", "Project 1")])
def test_projects_are_paired_by_name_and_else_by_place(names):
    a = ranked((names[0], 3, 80), (names[1], 4, 90), ("Moved", 5, 100))
    b = ranked((names[1], 4, 99), ("Moved", 5.1, 95), (names[2], 6, 120))
    found = project_changes(a, b).fillna(0)
    assert found[["cost_a", "cost_b", "rank_change"]].to_numpy().tolist() == [
        [100, 95, -2],
        [90, 99, 0],
        [0, 120, 0],
        [80, 0, 0],
    ]
    assert found["cost_change_percent"][:2].tolist() == pytest.approx([-5, 10])


def test_only_cases_that_both_runs_have_are_compared():
    one = ranked(("A", 3, 80))
    assert project_changes(one, ranked(("A", 3, 70), year=2040)).empty
    assert project_changes(one, None).empty


def test_the_command_names_the_projects(cli, tmp_path):
    shapes = [box(2, 2, 8, 8), box(10, 2, 16, 8)]
    zones = write_vector(tmp_path / "zones.gpkg", shapes, name=["Alpha", "Beta"])
    scenario = Scenario.from_file(write_scenario(tmp_path)).changed(configurations="hvdc")
    a, b = (
        run(scenario, tmp_path / name, projects=zones, overrides={"finance.wacc": w}, report=False)
        for name, w in (("a", 0.04), ("b", 0.08))
    )
    folders = tmp_path / "a", tmp_path / "b"
    assert "Alpha" in cli("compare", *folders, "--out", tmp_path / "change").out
    sheet = pd.read_excel(tmp_path / "change" / "comparison.xlsx", sheet_name="projects")
    assert sheet["cost_b"].tolist() == pytest.approx(b.tables["projects"]["cost"].tolist(), 1e-3)
    rows = json.loads(cli("compare", *folders, "--json").out)["projects"]
    assert len(rows) == 2 and all(row["cost_change_percent"] > 10 for row in rows)
    without = compare(a, run(scenario))
    assert without.projects.empty and "projects:" not in repr(without)
