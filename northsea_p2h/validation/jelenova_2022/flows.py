"""The thesis's PIPESIM runs (tables 4.3 and 4.5 to 4.10) against `pipeline_flow`."""

import math
from collections.abc import Iterator

from northsea_p2h.economics.gas import M_PER_INCH
from northsea_p2h.economics.hydraulics import pipeline_flow
from northsea_p2h.validation.rows import Row, within

_PEAK_KG_H, _LEAST_KG_H = 30_000, 17_227
_PL164, _FLAGS = (79.2, 0.476), (452.13, 0.882)


def _new(length_km: float, diameter_in: float) -> tuple[float, float]:
    return length_km, diameter_in * M_PER_INCH - 0.032


# Line, inlet in bar; drop in bar at the peak and least flow; hours at the peak; capacity in t/h.
_PUBLISHED = (
    ("PL164", _PL164, 20, None, 5.1, None, 14),
    ("PL164", _PL164, 50, 5.95, 1.8, 1.7, 33),
    ("PL164", _PL164, 100, 2.87, 0.89, 3.6, 64),
    ("FLAGS", _FLAGS, 20, 2.9, 0.90, 14, 40),
    ("FLAGS", _FLAGS, 50, 1.0, 0.30, 38, 100),
    ("FLAGS", _FLAGS, 100, 0.45, 0.065, 75.6, 194),
    ("St Fergus 22 in", _new(485, 22), 50, 24.8, 6.5, 11, None),
    ("St Fergus 24 in", _new(485, 24), 50, 13, 3.8, 15, None),
    ("Sullom Voe 20 in", _new(190, 20), 50, 15.3, 4.3, 4, None),
    ("Sullom Voe 22 in", _new(190, 22), 50, 8.1, 2.4, 5, None),
    ("Flotta 22 in", _new(400, 22), 50, 19, 5.3, 10, None),
    ("Flotta 24 in", _new(400, 24), 50, 10.5, 3.1, 13, None),
)
_NOTE = (
    "Ours is level and at sea temperature; the thesis has a warm inlet and the sea floor's relief."
)


def rows() -> Iterator[Row]:
    for name, pipe, inlet_bar, peak_drop, least_drop, hours, capacity_t_h in _PUBLISHED:
        line = f"{name} from {inlet_bar} bar"
        peak, least = (pipeline_flow(*pipe, inlet_bar, m) for m in (_PEAK_KG_H, _LEAST_KG_H))
        if peak_drop is None:
            yield Row(f"{line}: carries 30,000 kg/h", 0, float(peak.feasible), "1 = yes", 0)
        else:
            yield _drop(f"{line}: drop at 30,000 kg/h", peak_drop, peak.pressure_drop_bar)
        yield _drop(f"{line}: drop at 17,227 kg/h", least_drop, least.pressure_drop_bar)
        if hours:
            yield within(0.1, f"{line}: transit", hours, peak.transit_h or math.nan, "h", _NOTE)
        if capacity_t_h:
            computed = peak.capacity_kg_h / 1000
            yield within(0.05, f"{line}: capacity", capacity_t_h, computed, "t/h", _NOTE)
    test_line = pipeline_flow(200, 0.2, 50, 1706)
    yield _drop("200 km of 0.2 m from 50 bar: drop (table 4.3)", 4.6, test_line.pressure_drop_bar)


def _drop(case: str, published_bar: float, computed_bar: float | None) -> Row:
    tolerance = max(0.06 * published_bar, 0.15)
    return Row(case, published_bar, computed_bar or math.nan, "bar", tolerance, _NOTE)
