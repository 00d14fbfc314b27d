"""Our rows against separate recomputations of each thesis."""

import json

import pytest

from northsea_p2h import validate


def computed(table):
    return dict(zip(table["case"], table["computed"], strict=True))


def test_fernandes(cli):
    rows = json.loads(cli("validate", "fernandes-2020", "--json").out)
    assert set(rows[0]) == {
        "study",
        "case",
        "published",
        "computed",
        "unit",
        "tolerance",
        "status",
        "note",
    }
    rows = {row["case"]: row for row in rows}
    for case, value, status in (
        ("in-turbine electrolyser price that matches onshore", 1188, "reproduced"),
        ("depth at which floating becomes cheaper, by investment", 38, "differs"),
        ("offshore below onshore near shore, 2050", 4.7, "differs"),
        ("lowest onshore cost, 2020", 3.08, "differs"),
        ("capacity, no exclusions", 1899.5, "reproduced"),
    ):
        assert (rows[case]["computed"], rows[case]["status"]) == (
            pytest.approx(value, rel=0.02),
            status,
        )


def test_bakker():
    table = validate("bakker-2024")
    by_case = table.set_index("case")["status"]
    assert set(by_case.filter(like="test:")) == {"reproduced"}
    assert set(by_case.filter(like="reconciled")) == {"calibrated"}
    assert set(by_case.filter(like="as printed")) == {"differs"}
    assert all(table.query("status != 'reproduced'")["note"])
    expected = {
        "LCOH, offshore A, as printed": 11.84,
        "LCOH, island B III, reconciled": 9.80,
        "cost NPV, onshore B, reconciled": 141.4,
        "LCOH, island B III in 2032, farms in 2034": 10.18,
        "island, 19.5 GW in 45 m": 2647,
        "island cost, +50 % footprint": 27.8,
        "the McDonagh case": 3.86,
    }
    assert {case: computed(table)[case] for case in expected} == pytest.approx(expected, rel=0.002)


def test_horns_rev(real_data):
    import numpy as np
    import xarray as xr

    wind = xr.load_dataset(real_data / "series" / "era5_horns_rev_2003-2005.nc").sel(
        latitude=55.5, longitude=7.75
    )
    low, high = (np.hypot(wind[f"u{h}"], wind[f"v{h}"]).values for h in (10, 100))
    speed = low + (high - low) * np.log(6.8) / np.log(10)
    power = np.minimum(1, 0.5 * 1.225 * 0.45 * np.pi * 46.5**2 * speed**3 / 2.3e6)
    net = (power * ((speed >= 3) & (speed <= 25))).mean() * 0.95 * 0.972 * 0.98**2 * 0.99
    (row,) = validate("horns-rev-2", data=real_data).itertuples()
    assert (row.published, row.computed) == (0.49, pytest.approx(net, abs=0.002))


def test_horns_rev_is_left_out_without_its_data(cli):
    ended = cli("validate", "horns-rev-2", "--json")
    assert json.loads(ended.out) == []
    assert "is left out" in ended.err
