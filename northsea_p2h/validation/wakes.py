"""The regional wake model against measured farms and other models."""

from collections.abc import Iterator
from dataclasses import replace
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from northsea_p2h.assumptions import load_assumptions
from northsea_p2h.common.text import read_toml
from northsea_p2h.common.units import HOURS_PER_YEAR, Floats
from northsea_p2h.validation.rows import Row, within
from northsea_p2h.wind import weibull
from northsea_p2h.wind.library import load_turbine
from northsea_p2h.wind.turbine import Turbine, ideal_turbine
from northsea_p2h.wind.wakes import WakeModel

_K = 2.2
_SHARE = 0.2
"""Of a published loss: our tolerance. The low and high strength move a loss by about a quarter."""
_RECALLED = "The published figure is recalled, unchecked."
_FITTED = "In the fit of near_share, near_rotors and far_km."
_EVEN = (1.0,) * 12
_WESTERLY = (0.0,) * 9 + (1.0, 0.0, 0.0)


def rows(data: Path | None) -> Iterator[Row]:
    farms = read_toml(Path(__file__).with_suffix(".toml"))
    yield from _single_farms(farms)
    yield from _turbopark()
    yield from _large_areas(_turbine(farms["horns_rev_1"]))
    yield from _deficits(farms["horns_rev_1"])


def _single_farms(farms: dict[str, Any]) -> Iterator[Row]:
    ratio = float(_model(load_turbine("reference-6mw")).waked_speed_m_s(8, 3.6)) / 8
    note = (
        "Frandsen's closed form gives 0.72 to 0.80, by its constant (2; 4 is recalled, unchecked)."
    )
    yield Row("endless farm, 3.6 MW/km², speed kept at 8 m/s", 0.76, ratio, "1", 0.04, note)
    note = f"{_FITTED} A secondary source gives about 13; 11 to 12 is recalled, unchecked."
    yield _loss("Horns Rev 1", 12, _real_farm_loss(farms["horns_rev_1"]), note, True)
    note = f"{_RECALLED} Spacing under 5 rotors seems to come out too lossy."
    yield _loss("Lillgrund", 23, _real_farm_loss(farms["lillgrund"]), note)
    model = _model(ideal_turbine("Horns Rev 2", 2.3, 68, 93, 0.45))
    east_km, north_km = np.mgrid[:7, :13].reshape(2, -1) * [[0.55], [0.8]]
    mean_m_s = weibull.mean_speed_for(model.turbine, 0.576, _K)
    loss = model.loss(_felt(model, east_km, north_km, east_km, north_km), mean_m_s, _K).mean()
    parts = load_assumptions("fernandes-2020").model().parts
    others = (*parts["wakes"].energy_loss[-1:], *parts["converters"].loss)
    net = 0.576 * (1 - loss) * prod(1 - other for other in others)
    note = (
        "Metered. Ours is a gross 0.576, less wakes on our sketch of 7 × 13 turbines, and less the "
        "other and converter losses of fernandes-2020."
    )
    yield Row("Horns Rev 2, net capacity factor", 0.49, net, "1", 0.03, note)


def _turbopark() -> Iterator[Row]:
    note = "TurbOPark (Nygaard_2022 in PyWake 2.6.20): 6 % turbulence, an even rose, 10 m/s."
    models = {6: load_turbine("reference-6mw"), 15: load_turbine("iea-15mw")}
    for mw, side, density, published, fitted in (
        (15, 4, 8, 7.1, True),
        (15, 8, 3.6, 9.0, True),
        (15, 8, 8, 13.7, True),
        (15, 19, 3.6, 16.3, True),
        (15, 19, 8, 23.8, True),
        (6, 10, 3.6, 10.8, True),
        (6, 30, 3.6, 17.7, False),
    ):
        loss = _model(models[mw], _EVEN).square_farm_loss(side**2, (mw / density) ** 0.5, 10, _K)
        case = f"{side}² turbines of {mw} MW at {density} MW/km²"
        yield _loss(case, published, loss, f"{_FITTED} {note}" if fitted else note, fitted)
    model, cell_km = _model(models[15], _EVEN), (15 / 8) ** 0.5
    east_km, north_km = np.mgrid[:8, :8].reshape(2, -1) * cell_km
    own = _felt(model, east_km, north_km, east_km, north_km)
    for gap_km, published in ((5, 1.96), (10, 1.07), (20, 0.55), (40, 0.16), (80, 0.06)):
        twin = _felt(model, east_km, north_km, east_km + 8 * cell_km + gap_km, north_km)
        with_twin, alone = (1 - model.loss(felt, 10, _K).mean() for felt in (own + twin, own))
        more = 100 * (1 - with_twin / alone)
        case, fitted = f"further loss from a twin of 960 MW, {gap_km} km away", gap_km < 80
        text = f"{_FITTED} {note}" if fitted else note
        yield Row(case, published, more, "%", max(0.05, _SHARE * published), text, fitted)


def _large_areas(v80: Turbine) -> Iterator[Row]:
    agora, cell_km = _model(ideal_turbine("Agora", 12, 140, 200, 0.44)), 1.2**0.5
    note = (
        f"{_FITTED} Agora Energiewende (2020). {_RECALLED} So are its turbine and areas, for "
        "which blocks of 10 × 10 turbines stand in."
    )
    for gw, blocks, published in ((72, (4, 15), 39), (28, (2, 12), 31)):
        loss = agora.farm_loss(12 * _blocks(blocks, 10, 4), cell_km, 9.7, _K)
        yield _loss(f"German Bight, {gw} GW", published, loss, note, True)
    large = _model(load_turbine("iea-15mw"))
    loss = large.farm_loss(12 * _blocks((4, 15), 10, 4), cell_km, 10.3, _K)
    hours = weibull.capacity_factor(large.turbine, 10.3, _K) * (1 - loss) * HOURS_PER_YEAR
    note = "Fraunhofer IWES (2022), for 82 GW on other areas. Ours is the 72 GW with iea-15mw."
    yield within(0.1, "German Bight, full-load hours", 3580, float(hours), "h", note)

    model, mean_m_s = _model(v80), weibull.mean_speed_m_s(10.6, 2.4)
    note = (
        "Volker's farms by KEBA (Kleidon and Miller 2020), whose yield equation is recalled, "
        "unchecked. It mixes the boundary layer at once, and misses most of a small farm's loss."
    )
    for side, spacing_m, percent in (
        (22, 840, 5.0),
        (202, 840, 26.2),
        (402, 840, 35.3),
        (33, 560, 10.7),
        (303, 560, 45.5),
    ):
        loss = model.square_farm_loss(side**2, spacing_m / 1000, mean_m_s, 2.4)
        yield _loss(f"{side}² V80 at {spacing_m} m", percent, loss, note)
    mean_m_s = weibull.mean_speed_m_s(14.7, 3.1)
    kept = 1 - model.square_farm_loss(603**2, 0.56, mean_m_s, 3.1)
    w_m2 = v80.rating_mw / 0.56**2 * weibull.capacity_factor(v80, mean_m_s, 3.1) * kept
    note = f"Volker et al. (2017): over 3. {_RECALLED}"
    yield within(_SHARE, "603² V80 at 560 m in very strong wind", 3, float(w_m2), "W/m²", note)

    loss = _model(load_turbine("dtu-10mw")).square_farm_loss(400, (10 / 10.4) ** 0.5, 10.1, _K)
    note = f"Baas et al. (2023), a large-eddy simulation. {_RECALLED} It lies below our low case."
    yield _loss("4 GW at 10.4 MW/km²", 18, loss, note)
    model = _model(ideal_turbine("5 MW", 5, 90, 126, 0.45))
    loss = model.farm_loss(5 * _blocks((25, 25), 10, 8), 1.26, 10, _K)
    note = "Bosch et al. (2018), as quoted by PyPSA-Eur. The turbine and 10 m/s are our choice."
    yield _loss("25² arrays of 500 MW, 10 km apart", 11.45, loss, note)


def _deficits(horns_rev_1: dict[str, Any]) -> Iterator[Row]:
    model, cell_km = _model(load_turbine("reference-6mw")), (6 / 8) ** 0.5
    worst = model.felt_density(np.full((23, 23), 6.0), cell_km).max()
    deficits_m_s = weibull.CLASSES_M_S - model.waked_speed_m_s(weibull.CLASSES_M_S, worst)
    mean_m_s = np.interp(10, weibull.MEANS_M_S, weibull.probabilities(_K) @ deficits_m_s)
    note = "Akhtar et al. (2021): up to 2 to 2.5. Ours is the worst of 23² × 6 MW at 8 MW/km²."
    yield Row("yearly mean deficit in a cluster", 2.25, float(mean_m_s), "m/s", 0.3, note)
    east_km, north_km = np.mgrid[:23, :23].reshape(2, -1) * cell_km
    note = "No figure is published: wakes reach 35 to 40 km on average, and 55 km in some weather."
    for km in (40, 55, 100):
        case = f"speed deficit {km} km behind that cluster, at 8 m/s"
        yield Row(case, None, _deficit_behind(km, model.turbine, east_km, north_km), "%", 0, note)
    deficit = _deficit_behind(15, _turbine(horns_rev_1), *_positions_km(horns_rev_1))
    note = "No figure is published: it is said to be nearly gone."
    yield Row("speed deficit 15 km behind Horns Rev 1, at 8 m/s", None, deficit, "%", 0, note)


def _loss(case: str, published: float, loss: float, note: str, calibrated: bool = False) -> Row:
    return within(_SHARE, f"{case}: wake loss", published, 100 * loss, "%", note, calibrated)


def _model(turbine: Turbine, rose: tuple[float, ...] | None = None) -> WakeModel:
    given = load_assumptions().model().wakes
    assert given is not None
    return WakeModel(turbine, given.model_copy(update={"rose": rose or given.rose}))


def _felt(
    model: WakeModel, east_km: Floats, north_km: Floats, from_east: Floats, from_north: Floats
) -> Floats:
    """At some points, from a turbine at each of some others."""
    weights = model.weight_per_km2(from_east - east_km[:, None], from_north - north_km[:, None])
    return model.turbine.rating_mw * weights.sum(1)


def _deficit_behind(km: float, turbine: Turbine, east_km: Floats, north_km: Floats) -> float:
    model = _model(turbine, _WESTERLY)
    at = east_km.max(keepdims=True) + km, north_km.mean(keepdims=True)
    density = _felt(model, *at, east_km, north_km).item()
    return 100 * (1 - float(model.waked_speed_m_s(8, density)) / 8)


def _blocks(counts: tuple[int, int], side: int, gap: int) -> Floats:
    return np.tile(np.pad(np.ones((side, side)), (0, gap)), counts)


def _turbine(farm: dict[str, Any]) -> Turbine:
    speeds_m_s = tuple(range(3, 26))
    powers_kw, thrusts = (
        np.pad(farm[key], (0, len(speeds_m_s) - len(farm[key])), "edge")
        for key in ("powers_kw", "thrusts")
    )
    powers_mw = tuple(powers_kw / 1000)
    bare = Turbine("anchor", max(powers_mw), farm["hub_height_m"], speeds_m_s, powers_mw)
    return replace(bare, rotor_m=farm["rotor_m"], thrust_coefficients=tuple(thrusts))


def _positions_km(farm: dict[str, Any]) -> Floats:
    steps = [(i, j) for j, row in enumerate(farm["rows"]) for i, x in enumerate(row) if x == "x"]
    return (np.array(steps) @ [farm["along_m"], farm["across_m"]]).T / 1000


def _real_farm_loss(farm: dict[str, Any]) -> float:
    """Over the Weibull winds of its twelve sectors."""
    model, at = _model(_turbine(farm), tuple(farm["rose"])), _positions_km(farm)
    k = np.array(farm["shapes"])
    means_m_s = weibull.mean_speed_m_s(np.array(farm["scales_m_s"]), k)
    energy = farm["rose"] * weibull.capacity_factor(model.turbine, means_m_s, k)
    losses = model.loss(_felt(model, *at, *at)[:, None], means_m_s, k).mean(0)
    return float(np.average(losses, weights=energy))
