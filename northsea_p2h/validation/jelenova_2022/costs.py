"""The levelized costs of chapter 5, as published, from the prices in the jelenova-2022 sets.

Three errors are repeated. Output is discounted over 20 years and costs over 30. Hydrogen is
counted at the 50 kWh/kg that the electrolyser takes, so conversion loses nothing. And its amount
is that of chapter 3, while the electricity is that of chapter 2.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from northsea_p2h.assumptions import load_assumptions
from northsea_p2h.common.units import HOURS_PER_YEAR, LHV_KWH_PER_KG
from northsea_p2h.economics.bill import Item
from northsea_p2h.economics.finance import annuity
from northsea_p2h.economics.parts.base import Stage
from northsea_p2h.economics.parts.hydrogen import Desalination
from northsea_p2h.economics.parts.pipes import StandardPipe
from northsea_p2h.economics.pricing import stages
from northsea_p2h.study.uniform_sites import uniform_sites
from northsea_p2h.validation.jelenova_2022.production import FARM_MW, INPUT_KWH_PER_KG, hydrogen_kg
from northsea_p2h.validation.rows import Row, within

_LEVELS = {"low": "jelenova-2022-low", "average": "jelenova-2022", "high": "jelenova-2022-high"}
_GROSS_FACTOR, _NET_FACTOR, _DEPTH_M = 0.579, 0.465, 186
_COST_YEARS, _OUTPUT_YEARS = 30, 20
_RU, _RUT = "what_if_reused_no_topside", "what_if_reused"
_NP, _NPT = "offshore_no_topside", "offshore"


@dataclass(frozen=True)
class _Case:
    name: str
    configuration: str | None
    """None for the farm alone."""
    published: tuple[float, float, float]
    tolerance: float = 0.002
    strays: tuple[str, ...] = ()
    legs: tuple[tuple[float, float], ...] = ((203, 20),)
    """Length in km, and a pipe's diameter in inches."""
    electrolyser_mw: float = FARM_MW
    rate: float = 0.07
    grid_charge_eur_per_kw: float | None = None


_FAR, _REAL, _SHORT = ((491, 0),), ((79.2, 20), (452.13, 36)), ((190, 20),)
_CASES = (
    _Case("farm alone (table 5.5)", None, (77.76, 97.21, 122.48)),
    _Case("cable and TNUoS (5.5)", "hvdc", (98.11, 126.30, 163.80)),
    _Case("cable and TNUoS at 5 % (5.8)", "hvdc", (89.27, 115.15, 150.03), rate=0.05),
    _Case("cable, 491 km (5.6)", "hvdc_no_grid_charge", (92.36, 124.39, 165.23), legs=_FAR),
    _Case(
        "cable and TNUoS, 491 km (5.6)",
        "hvdc",
        (102.14, 134.17, 175.01),
        legs=_FAR,
        grid_charge_eur_per_kw=34,
    ),
    _Case("RU (5.5)", _RU, (83.95, 119.24, 169.54)),
    _Case("NP (5.5)", _NP, (85.33, 122.72, 173.02), strays=("average",)),
    _Case("RUT (5.5)", _RUT, (135.43, 170.72, 221.02)),
    _Case("NPT (5.5)", _NPT, (136.82, 173.82, 224.51), strays=("average",)),
    _Case("RUT, 957.5 MW (5.5)", _RUT, (118.74, 149.81, 193.26), electrolyser_mw=957.5),
    _Case("RUT, 1100 MW (5.5)", _RUT, (122.50, 154.50, 199.48), electrolyser_mw=1100),
    _Case(
        "RUT, 1300 MW (5.5)", _RUT, (127.51, 160.75, 203.35), strays=("high",), electrolyser_mw=1300
    ),
    _Case("RU, PL164 and FLAGS (5.6)", _RU, (85.30, 123.42, 177.21), 0.01, legs=_REAL),
    _Case("RUT, PL164 and FLAGS (5.6)", _RUT, (136.79, 174.59, 228.70), 0.01, legs=_REAL),
    _Case("NP, 190 km (5.6)", _NP, (86.85, 126.51, 181.92), 0.01, tuple(_LEVELS), _SHORT),
    _Case("NPT, 190 km (5.6)", _NPT, (136.64, 173.64, 225.88), 0.01, legs=_SHORT),
    _Case("NPT, 190 km, 957.5 MW (5.6)", _NPT, (120.19, 152.20, 196.71), 0.01, (), _SHORT, 957.5),
)
_CALIBRATED = (
    "As published, with its errors: output discounted over 20 years and costs over 30, and "
    "hydrogen per MWh of electrolyser input. These, the net capacity factor of 46.5 % and the "
    "scaling of pipes were solved from the same tables. RU: reused pipe; NP: new pipe; T: new "
    "topside."
)
_STRAY = "The published figure contradicts the thesis's own inputs and its neighbours in the table."
_CONSISTENT = (
    "Ours, as on the maps: one yield, 30 years throughout, and per MWh of hydrogen (LHV). The "
    "cable is then the cheaper way to bring energy ashore."
)


def rows() -> Iterator[Row]:
    for case in _CASES:
        for level, published in zip(_LEVELS, case.published, strict=True):
            note = _STRAY if level in case.strays else _CALIBRATED
            cost = _as_published(case, _LEVELS[level])
            name = f"{case.name}, {level}"
            yield within(case.tolerance, name, published, cost, "EUR/MWh", note, calibrated=True)
    model = load_assumptions(_LEVELS["average"]).model()
    sites = uniform_sites(model, _DEPTH_M, 203, _GROSS_FACTOR)
    for name, configuration in (("cable and TNUoS", "hvdc"), ("RU", _RU), ("NPT", _NPT)):
        per_mwh = 1 if configuration == "hvdc" else 1000 / LHV_KWH_PER_KG
        cost = model.price(configuration, sites).cluster_cost.item() * per_mwh
        yield Row(f"{name}, average, corrected", None, cost, "EUR/MWh", 0, _CONSISTENT)


def _as_published(case: _Case, level: str) -> float:
    """Equations 5.7 to 5.16."""
    power_eur, hydrogen_eur = 0.0, 0.0
    for stage, item in _items(case, level):
        present = (
            item.investment_eur
            + (item.maintenance_eur_per_year + item.running_eur_per_year)
            / annuity(case.rate, _COST_YEARS)
            + item.decommissioning_eur / (1 + case.rate) ** (_COST_YEARS + 1)
        )
        eur = float(np.sum(stage.sites.total(present) if item.per_turbine else present))
        if stage.flow.product == "hydrogen":
            hydrogen_eur += eur
        else:
            power_eur += eur
    power_mwh = _NET_FACTOR * FARM_MW * HOURS_PER_YEAR
    hydrogen_mwh = hydrogen_kg(case.electrolyser_mw) * INPUT_KWH_PER_KG / 1000
    return (power_eur / power_mwh + hydrogen_eur / hydrogen_mwh) * annuity(case.rate, _OUTPUT_YEARS)


def _items(case: _Case, level: str) -> Iterator[tuple[Stage, Item]]:
    """The set's bill, with the thesis's pipes, and its water for the hydrogen of chapter 3."""
    passed = _stages(case, level)
    for part, before, after in zip(passed[0].chain, passed, passed[1:], strict=False):
        items = after.items[len(before.items) :]
        if case.configuration is None and part.category == "export":
            continue
        if isinstance(part, StandardPipe):
            bore_m = before.conditions.gas.bore_m
            legs = (part.resized(before, bore_m(inches), km) for km, inches in case.legs)
            items = tuple(item for leg in legs for item in leg.items(before))
        if isinstance(part, Desalination):
            m3_per_kg = part.water_kg_per_kg / 1000
            peak_m3_day = case.electrolyser_mw * 1000 / INPUT_KWH_PER_KG * 24 * m3_per_kg
            water_eur = part.water_eur_per_m3 * hydrogen_kg(case.electrolyser_mw) * m3_per_kg
            plant_eur = part.eur_per_m3_day * peak_m3_day
            items = (replace(items[0], equipment_eur=plant_eur, running_eur_per_year=water_eur),)
        yield from ((after, item) for item in items)


def _stages(case: _Case, level: str) -> list[Stage]:
    overrides = {"parts.electrolyser.size_ratio": case.electrolyser_mw / FARM_MW}
    if case.grid_charge_eur_per_kw is not None:
        overrides["parts.grid_charge.eur_per_kw_year"] = case.grid_charge_eur_per_kw
    model = load_assumptions(level, overrides).model()
    sites = uniform_sites(model, _DEPTH_M, sum(km for km, _ in case.legs), _GROSS_FACTOR)
    return stages(model.chain(case.configuration or "hvdc"), sites)
