import pytest

from northsea_p2h import InputError
from northsea_p2h.data.units import ENERGY, LENGTH, POWER, SPEED


@pytest.mark.parametrize(
    ("units", "size", "spellings"),
    [
        (LENGTH, 1, [None, "", "m", "Meters", "metre", "m below LAT", "m (MSL)", "m NAP", "[m]"]),
        (LENGTH, 0.3048, ["ft", "foot", "Feet", "US survey foot", "ftUS", "feet above datum"]),
        (LENGTH, 0.01, ["cm", "centimetres", "0.01 m"]),
        (LENGTH, 0.0254, ["in", "inches"]),
        (LENGTH, 1.8288, ["fathoms"]),
        (SPEED, 1, ["m s**-1", "m/s", "m.s-1", "m_s", "meters per second", "m s⁻¹"]),
        (SPEED, 0.514444, ["knots", "kt"]),
        (SPEED, 0.277778, ["km h-1", "km_h", "kph"]),
        (SPEED, 0.1, ["0.1 m/s", "tenths of m/s", "1/10 m/s"]),
        (POWER, 0.001, ["kW", "kilowatts"]),
        (ENERGY, 1000, ["GWh", "gigawatt-hours"]),
    ],
)
def test_spellings(units, size, spellings):
    assert [units.factor(unit, "a.nc") for unit in spellings] == pytest.approx(
        [size] * len(spellings), rel=1e-5
    )


@pytest.mark.parametrize(
    ("units", "unit"),
    [
        *((LENGTH, unit) for unit in ("m/s", "m s-1", "m2", "s", "1", "furlong", "m per day")),
        *((SPEED, unit) for unit in ("m", "Bft", "W m-2", "m s-2")),
        (POWER, "MWh"),
        (ENERGY, "MW"),
    ],
)
def test_what_is_not_known_is_refused(units, unit):
    with pytest.raises(InputError, match=rf"a\.nc: '{unit}' is not a unit of {units.quantity}"):
        units.factor(unit, "a.nc")
