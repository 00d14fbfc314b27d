"""The files that only an option reads: power prices, waves and platforms."""

import numpy as np
import pandas as pd
import pytest
import rasterio

from northsea_p2h import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.options.maintenance.access import wave_height_m
from northsea_p2h.options.maintenance.power_prices import read_prices
from northsea_p2h.options.reuse.assets import read_platforms
from northsea_p2h.scenario.maintenance import PowerPrices, Waves
from northsea_p2h.scenario.reuse import Platforms
from tests.data import maps

TWO_HOURS = "\n2024-01-01 00:00,{0}\n2024-01-01 01:00,{0}"
ZONES = "HourUTC;HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR" + "".join(
    f"\n2024-01-01 0{hour}:00;2024-01-01 0{hour + 1}:00;{zone};{eur * 7.45:.2f};{eur}"
    for hour in (0, 1)
    for zone, eur in (("DK1", 100), ("NO2", 20))
)


@pytest.fixture
def prices(tmp_path):
    def read(text, **keys):
        path, notes = tmp_path / "prices.csv", Notes()
        path.write_text(text, encoding="utf-8")
        return read_prices(PowerPrices(path=path, **keys), notes), " ".join(notes.warnings)

    return read


def test_prices_keep_their_sign_and_become_hourly(prices):
    text = "time,load,price\n2024-01-01 00:00,1,-30\n2024-01-01 00:30,1,10\n2024-01-01 02:00,1,0\n"
    assert list(prices(text)[0]) == [-10, 0]


@pytest.mark.parametrize(
    ("head", "cells", "words"),
    [
        ("time,NL,DE", "1,2", "`column`"),
        ("time,load,price ct/kWh", "1,2", "MWh"),
        ("time,price (EUR/kWh)", "0.1", "'kWh'"),
        ("time,SpotPriceDKK", "745", "'DKK'"),
        ("time,Price (GBP/MWh)", "80", "'GBP'"),
        ("time,price_ct", "8", "'ct'"),
        ("time,price,Currency", "80,NOK", "'NOK'"),
        ("Day-ahead prices in SEK/MWh\ntime,price", "80", "'SEK'"),
        ("time,price\n,£/MWh", "80", "'£'"),
    ],
)
def test_doubtful_prices_are_refused(prices, head, cells, words):
    with pytest.raises(InputError, match=words):
        prices(head + TWO_HOURS.format(cells))


@pytest.mark.parametrize("column", [None, "price"])
@pytest.mark.parametrize("units", [",,€", ",MW,EUR/MWh", "UTC,MW,[€/MWh]"])
def test_a_row_of_units(prices, units, column):
    found, _ = prices(f"time,load,price\n{units}" + TWO_HOURS.format("5,80"), column=column)
    assert list(found) == [80, 80]


def test_two_zones_need_a_choice(prices):
    with pytest.raises(InputError, match=r'DK1, NO2 .* where = { "PriceArea" = "DK1" }'):
        prices(ZONES)
    assert list(prices(ZONES, where={"PriceArea": "no2"})[0]) == [20, 20]
    with pytest.raises(InputError, match="matches nothing"):
        prices(ZONES, where={"PriceArea": "SE3"})


@pytest.mark.parametrize(
    ("head", "row"),
    [
        (
            "MTU (CET/CEST),Day-ahead Price [EUR/MWh],Currency,BZN|NL",
            "26.03.2023 0{0}:00 - 26.03.2023 0{1}:00,{2},EUR,",
        ),
        ("MTU (CET/CEST),Price", "26/03/2023 0{0}:00:00 (CET) - 26/03/2023 0{1}:00:00 (CEST),{2}"),
        ("Date,Hours,Oslo", "26-03-2023,0{0} - 0{1},{2}"),
    ],
)
def test_intervals_in_local_time(prices, head, row):
    rows = [row.format(hour, hour + 1, price) for hour, price in enumerate([10, 20, "", 30, 40])]
    found, warned = prices("\n".join([head, *rows]))
    assert list(found) == [10, 20, 30, 40]
    assert list(found.index) == list(pd.date_range("2023-03-25 23:00Z", periods=4, freq="h"))
    assert bool(warned) == ("CET" not in head)


@pytest.mark.parametrize(("price", "warns"), [(0.08, True), (80, False), (745, True)])
def test_an_unstated_currency_or_unit_is_suspected(prices, price, warns):
    rows = (f"{t}Z,{price}" for t in pd.date_range("2024-01-01", periods=2200, freq="h"))
    assert ("unusual" in prices("\n".join(["time,price", *rows]))[1]) == warns


def waves(tmp_path, value, stated, **keys):
    path = maps.uniform(tmp_path / "waves.tif", value)
    with rasterio.open(path, "r+") as file:
        file.units = [stated]
    return wave_height_m(Waves(path=path, **keys), maps.square(), Notes())


@pytest.mark.parametrize(
    ("value", "stated", "keys"),
    [(5, "foot", {}), (152.4, "centimetres", {}), (1.524, "metre", {}), (5, "m", {"unit": "ft"})],
)
def test_waves_in_any_unit_of_length(tmp_path, value, stated, keys):
    assert waves(tmp_path, value, stated, **keys) == pytest.approx(1.524)


@pytest.mark.parametrize("stated", ["s", "m s-1"])
def test_a_period_or_a_speed_is_no_wave_height(tmp_path, stated):
    with pytest.raises(InputError, match="not a unit of length"):
        waves(tmp_path, 5, stated)


def test_years_and_substructures_of_platforms(tmp_path):
    dates = ["31/12/31", "47848", "Dec-31", "1956355200000", "2031-12-31", "31.12.95", "soon"]
    rows = (f"6,54,{date},Gravity-based" for date in dates)
    path, notes = tmp_path / "a.csv", Notes()
    path.write_text("\n".join(["lon,lat,cessation,substructure", *rows]))
    found = read_platforms(Platforms(path=path), "EPSG:3035", notes, (0, 50, 9, 60))
    # A spreadsheet's day 47848 is 31 December 2030.
    np.testing.assert_equal(list(found["cessation_year"]), [2031, 2030, *[2031] * 3, 1995, np.nan])
    assert set(found["substructure"]) == {"concrete"} and "soon" in maps.said(notes)
