"""Faults in a copy of the built-in maps, which the comparison with them must name."""

import numpy as np
import pytest

from northsea_p2h import Scenario
from northsea_p2h.common.notes import Notes
from northsea_p2h.scenario.layers import Bathymetry, Wind
from northsea_p2h.sea.borders import read_area
from northsea_p2h.sea.depth import depth_m
from northsea_p2h.sea.plausibility import doubt_of_depth, doubt_of_wind
from northsea_p2h.sea.sea import with_builtin_layers
from northsea_p2h.sea.wind import WindMapper
from northsea_p2h.wind.shear import Shear
from tests.sea.test_mosaics import TURBINE

BUILTIN = with_builtin_layers(Scenario(grid={"bounds": (0, 54, 8, 59)}))


@pytest.fixture(scope="module")
def area():
    return read_area(BUILTIN.study_area, BUILTIN.land, BUILTIN.grid, 5000, Notes())


@pytest.fixture(scope="module")
def bed_m(area):
    noise = np.random.default_rng(1).normal(1, 0.05, area.grid.shape)
    return depth_m(BUILTIN.bathymetry, area, Notes()) * noise


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (lambda m: m * 100, "unit = 'cm'"),
        (lambda m: m / 0.3048, "unit = 'ft'"),
        (lambda m: m / 1.8288, "unit = 'fathoms'"),
        (lambda m: np.roll(m, 20, axis=1), "moved 100 km west"),
        (lambda m: np.roll(m, 12, axis=0), "moved 60 km north"),
        (lambda m: m[::-1], "upside down"),
        (lambda m: np.where(np.arange(m.shape[1]) < 25, 5000, m), "`nodata`"),
        (lambda m: m * 0 + 2, "another quantity"),
    ],
)
def test_the_likely_cause_of_an_odd_depth(area, bed_m, fault, cause):
    assert doubt_of_depth(bed_m, area) is None
    assert cause in doubt_of_depth(fault(bed_m), area)


@pytest.mark.parametrize(
    ("factor", "cause"),
    [(1.94, "knots"), (2.24, "mph"), (0.81, "at 10 m"), (1.13, "Weibull A"), (0.5, "`unit`")],
)
def test_the_likely_cause_of_an_odd_wind(area, factor, cause):
    speed_m_s = WindMapper(area, TURBINE, Shear(), 2).mosaic(BUILTIN.wind, Notes()).mean_speed_m_s
    assert not any(doubt_of_wind(speed_m_s * year, 100, Shear(), area) for year in (0.93, 1.07))
    assert cause in doubt_of_wind(speed_m_s * factor, 100, Shear(), area)


def test_real_sources_raise_no_doubt(area, real_data):
    notes = Notes()
    depths = [Bathymetry(path=path) for path in sorted((real_data / "bathymetry").iterdir())]
    depth_m(depths, area, notes)
    winds = [Wind(path=path) for path in sorted((real_data / "wind").glob("*0m*.tif"))]
    WindMapper(area, TURBINE, Shear(), 2).mosaic(winds, notes)
    assert len(notes.inputs) == 6 and not [w for w in notes.warnings if "built-in" in w]
