import pytest

from northsea_p2h.data.tables.labels import height_in, unit_in
from northsea_p2h.data.units import SPEED


@pytest.mark.parametrize(
    ("name", "height_m", "unit"),
    [
        ("u100", 100, None),
        ("100u", 100, None),
        ("U2M", 2, None),
        ("Speed 80 [m/s]", 80, "m/s"),
        ("speed_100_m_s", 100, "m_s"),
        ("wind_speed_era5_100m", 100, None),
        ("Anem01_100m", 100, None),
        ("Wind speed (10-min mean) 100m", 100, None),
        ("Wind speed (knots) at 100 m", 100, "knots"),
        ("wind_speed_knots_avg", None, "knots"),
        ("wind_speed (10-min avg)", None, None),
        ("era5_wind_speed", None, None),
        ("WTG12_WindSpeed", None, None),
        ("ws_p50", None, None),
        ("wind_speed_2019", None, None),
        ("wind_speed_330ft", 100.6, None),
        ("wind_speed_ms_10", 10, "ms"),
        ("Wind (kt) 10", 10, "kt"),
        ("WS_080", 80, None),
        ("WSPD_L100", 100, None),
        ("ws_100 [m/s] 10m avg", None, "m/s"),
        ("speed (at 1.225 kg/m3)", None, None),
        ("shear_10m_100m", None, None),
    ],
)
def test_only_a_height_is_read_as_one(name, height_m, unit):
    assert (height_in(name), unit_in(name, SPEED)) == (height_m, unit)
