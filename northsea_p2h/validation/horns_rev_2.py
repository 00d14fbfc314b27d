"""The wind model against a metered farm."""

from collections.abc import Iterator
from math import prod
from pathlib import Path

from northsea_p2h.assumptions import load_assumptions
from northsea_p2h.common.notes import Notes, log
from northsea_p2h.scenario.layers import Wind
from northsea_p2h.validation.rows import Row
from northsea_p2h.wind.hourly import series_at
from northsea_p2h.wind.turbine import ideal_turbine

_SERIES = Path("series") / "era5_horns_rev_2003-2005.nc"
_LON, _LAT = 7.75, 55.6
"""The farm is centred at 7.58° E, just west of the file's first column."""
_METERED = 0.49
_TO_THE_METER = ("wakes", "converters")


def rows(data: Path | None) -> Iterator[Row]:
    if data is None or not (data / _SERIES).is_file():
        log.warning(
            "horns-rev-2 is left out: it needs hourly ERA5 wind as %s under --data. See "
            "docs/validation.md.",
            _SERIES.as_posix(),
        )
        return
    model = load_assumptions("fernandes-2020").model(2020)
    turbine = ideal_turbine("Horns Rev 2", 2.3, hub_height_m=68, rotor_m=93, power_coefficient=0.45)
    layer = Wind(path=data / _SERIES)
    speeds_m_s = series_at(layer, _LON, _LAT, turbine.hub_height_m, model.wind.shear, Notes())
    gross = turbine.power_share(speeds_m_s.dropna().to_numpy()).mean()
    parts = [model.parts[name] for name in _TO_THE_METER]
    kept = prod(1 - loss for part in parts for loss in (*part.loss, *part.energy_loss))
    note = (
        f"91 turbines of 2.3 MW on the core model's curve: gross {gross:.3f}, less its wake, "
        "other and converter losses. The wind is ERA5 for 2003 to 2005; the meter (ENTSO-E) is "
        "for later years. The tolerance is ours, for the difference between years."
    )
    yield Row("net capacity factor", _METERED, float(gross * kept), "1", 0.03, note)
