import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from northsea_p2h.assumptions.maintenance.vessels import default_climate
from northsea_p2h.economics.maintenance.windows import Counter, formula_wait_h
from northsea_p2h.validation.bastos_2021.inputs import thesis_part


def waits_hour_by_hour(workable, window_h, max_wait_h):
    def opens(hour):
        return all(workable[(hour + i) % len(workable)] for i in range(window_h))

    return np.array(
        [
            next((wait for wait in range(max_wait_h) if opens(hour + wait)), max_wait_h)
            for hour in range(len(workable))
        ]
    )


@pytest.fixture(scope="module")
def record():
    return default_climate(thesis_part().weather).record


@given(st.lists(st.booleans(), min_size=8, max_size=60), st.integers(1, 70))
def test_the_count_equals_a_walk_through_every_hour(workable, max_wait_h):
    season, windows_h = np.arange(len(workable)) * 4 // len(workable), [1, 2, 5, 80]
    found = Counter(season, np.array(windows_h), max_wait_h).mean_wait_h(np.array(workable))
    for row, window_h in zip(found, windows_h, strict=True):
        walked = waits_hour_by_hour(workable, window_h, max_wait_h)
        assert row == pytest.approx([walked[season == i].mean() for i in range(4)])


@pytest.mark.parametrize(
    ("wave_m", "wind_m_s", "window_h"), [(1.5, 12, 21), (3, 17, 40), (2, 10, 203), (2, 17, 60)]
)
def test_the_smoothed_table_stays_near_the_plain_count(record, wave_m, wind_m_s, window_h):
    workable = (record.wave_m <= wave_m) & (record.wind_m_s <= wind_m_s)
    counted = Counter(record.season, np.array([window_h]), 2160).mean_wait_h(workable).mean()
    smoothed = np.mean([record.wait_h(i, wave_m, wind_m_s, window_h) for i in range(4)])
    assert smoothed == pytest.approx(counted, rel=0.15)


@given(st.integers(0, 3), st.floats(0.1, 20), st.floats(1, 60), st.floats(0, 3000), st.floats(1, 2))
def test_higher_limits_and_shorter_windows_never_wait_longer(record, i, wave, wind, hours, more):
    wait_h = record.wait_h(i, wave, wind, hours)
    assert 0 <= wait_h <= 2160 + 1e-6
    assert record.wait_h(i, wave * more, wind, hours) <= wait_h + 1e-6
    assert record.wait_h(i, wave, wind * more, hours) <= wait_h + 1e-6
    assert record.wait_h(i, wave, wind, hours / more) <= wait_h + 1e-6


def test_the_formula_in_the_thesis_s_own_terms():
    k, scale, limit, window = 2.4, 2.35, 1.5, 21
    mean, p = scale * math.gamma(1 + 1 / k), math.exp(-((limit / scale) ** k))
    calm = 35 / math.sqrt(k) * (1 - p) / (p * (-math.log(p)) ** (0.6 * k**0.287))
    alpha = 0.267 * k * (limit / mean) ** -0.4
    q = (1 - p) * math.exp(-(math.gamma(1 + 1 / alpha) ** alpha) * (window / calm) ** alpha)
    assert window < calm
    assert formula_wait_h(limit / mean, k, window, 2160, False) == pytest.approx(
        window / q - window
    )
    assert formula_wait_h(limit / mean, k, window, 2160, True) == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("k", [1, 2.4, 10])
def test_the_formula_in_weather_that_always_or_never_allows_work(k):
    assert formula_wait_h(np.array([1e-6, 1e3]), k, 20, 2160, False) == pytest.approx(
        [2160, 0], abs=0.01
    )
