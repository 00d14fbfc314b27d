"""Bakker (2024) against this program. The thesis's prices are nominal, and so are these."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from northsea_p2h.assumptions import Assumptions, load_assumptions
from northsea_p2h.common.text import read_toml
from northsea_p2h.common.units import HOURS_PER_YEAR
from northsea_p2h.data.catalog import catalog_dir
from northsea_p2h.economics.finance import Finance, Ledger
from northsea_p2h.economics.parts.platforms import Island
from northsea_p2h.options.hub.cash_flows import HubStudy
from northsea_p2h.scenario.hub import Hub
from northsea_p2h.validation.rows import Row, within

_EXPORT_KM = {"A": 350, "B": 250}
_ISLAND_EUR = {
    "A I": 2.79e9,
    "A II": 5.24e9,
    "A III": 16.25e9,
    "B I": 2.96e9,
    "B II": 5.59e9,
    "B III": 16.25e9,
}
# Table C.6: LCOH in EUR/kg, LCOE in EUR/kWh and cost NPV in bn EUR.
_HUB_NORTH = {
    ("offshore", "A"): (10.62, 0.145, 156.0),
    ("offshore", "B"): (10.63, 0.137, 152.9),
    ("onshore", "A"): (10.32, 0.145, 147.6),
    ("onshore", "B"): (9.94, 0.137, 141.4),
    ("island", "A I"): (8.95, 0.143, 130.8),
    ("island", "B I"): (8.86, 0.135, 126.9),
    ("island", "B II"): (9.04, 0.138, 129.8),
    ("island", "B III"): (9.77, 0.154, 142.0),
}
_PRINTED = "With table B.1's electrolyser life of 8 years. The published results need 12 to 15."
_LIVES = "Electrolyser lives and export lengths were solved from table C.6."
_LENGTHS = "Export lengths were solved from these figures."


def rows(data: Path | None) -> Iterator[Row]:
    nominal = {"finance.prices": "nominal"}
    printed, reconciled = (
        load_assumptions(f"bakker-2024{n}", nominal) for n in ("", "-reconciled")
    )
    yield within(
        0.001, "WACC from its ingredients", 5.65, 100 * printed.model().finance.nominal_wacc, "%"
    )
    yield from _exact_tests(printed)
    yield from _hub_north(printed, reconciled)
    yield from _timing(reconciled)
    yield from _island(printed)
    yield from _mcdonagh()


def _chain(assumptions: Assumptions, name: str, place: str, **changes: Any) -> pd.Series:
    """Hub North, half to hydrogen, at location A or B and with an island of type I, II or III."""
    example = read_toml(catalog_dir() / "scenarios" / "hub.toml")["hub"]
    hub = Hub(**example | {"distance_km": _EXPORT_KM[place[0]], "hydrogen_shares": 0.5} | changes)
    if place in _ISLAND_EUR:
        assumptions = assumptions.overridden({"parts.island.quoted_eur": _ISLAND_EUR[place]})
    return HubStudy(assumptions, hub, [2030], [name]).chains().iloc[0]


def _exact_tests(printed: Assumptions) -> Iterator[Row]:
    """Tables 4.4 to 4.5 and B.4 to B.11: round inputs, so that sums can be checked by hand."""
    plain: dict[str, Any] = {"finance": {"wacc": 0, "inflation": 0, "construction_shares": [1]}}
    model = printed.model()
    for part in {*model.chain("island"), *model.chain("island_hvdc")} - {model.parts["wakes"]}:
        rate = {"eur_per_kw_km": 1, "length_km": 1} if part.eur_per_kw_km else {"eur_per_kw": 1}
        plain[f"parts.{part.name}"] = {
            **({"quoted_eur": 1e6} if isinstance(part, Island) else rate),
            **dict.fromkeys(
                ("loss", "energy_loss", "loss_per_km", "decommissioning_of_equipment"), 0
            ),
            "maintenance_share": 0.02,
            "life_years": 29,
        }

    def test(share: float = 0.5, ageing: float = 0) -> pd.Series:
        electrolyser = {"efficiency": 0.5, "ageing_per_year": ageing}
        changes = printed.overridden(plain).overridden({"parts.island_electrolyser": electrolyser})
        farms = [{"capacity_mw": 1000}] * 2
        found = _chain(
            changes, "island", "A", farms=farms, island_start=None, hydrogen_shares=share
        )
        # The thesis's test has an electrolyser that makes 1 kg from 33.33 kWh, which no real one
        # can and the model refuses. Output is linear in efficiency, so half of it is doubled.
        doubled = found.filter(regex="^total_hydrogen|^hydrogen_efficiency") * 2
        return pd.concat(
            [doubled, found.filter(regex="^lcoh") / 2, found.filter(regex="^npv|lcoe|elec")]
        )

    def exact(case: str, published: float, computed: float, unit: str, digit: float) -> Row:
        return Row(f"test: {case}", published, computed, unit, max(0.0005 * published, digit / 2))

    base = test()
    yield exact("cost NPV", 35.959, base["npv_cost_eur"] / 1e6, "MEUR", 1e-3)
    yield exact("cost NPV, all hydrogen", 42.006, test(1)["npv_cost_eur"] / 1e6, "MEUR", 1e-3)
    yield exact("LCOH", 0.005709, base["lcoh_eur_per_kg"], "EUR/kg", 1e-6)
    yield exact("LCOH of production", 0.001718, base["lcoh_production_eur_per_kg"], "EUR/kg", 1e-6)
    yield exact("LCOE", 0.000122, base["lcoe_eur_per_mwh"] / 1000, "EUR/kWh", 1e-6)
    yield exact("hydrogen", 3.679, base["total_hydrogen_t"] / 1e6, "Mt", 1e-3)
    yield exact("electricity", 122.635, base["total_electricity_mwh"] / 1e6, "TWh", 1e-3)
    for percent, lcoh, efficiency in ((1, 0.0066, 86.5), (2, 0.00782, 73.0)):
        aged, label = test(ageing=percent / 100), f"ageing of {percent} %"
        yield exact(f"LCOH, {label}", lcoh, aged["lcoh_eur_per_kg"], "EUR/kg", 1e-6)
        yield exact(f"efficiency, {label}", efficiency, 100 * aged["hydrogen_efficiency"], "%", 0.1)


def _hub_north(printed: Assumptions, reconciled: Assumptions) -> Iterator[Row]:
    for (name, place), (lcoh, lcoe, npv) in _HUB_NORTH.items():
        for label, chosen, note in (
            ("as printed", printed, _PRINTED),
            ("reconciled", reconciled, _LIVES),
        ):
            found, fitted = _chain(chosen, name, place), chosen is reconciled
            case = f"{name} {place}, {label}"
            yield within(
                0.02, f"LCOH, {case}", lcoh, found["lcoh_eur_per_kg"], "EUR/kg", note, fitted
            )
            yield within(
                0.01, f"cost NPV, {case}", npv, found["npv_cost_eur"] / 1e9, "bn EUR", note, fitted
            )
        computed = found["lcoe_eur_per_mwh"] / 1000
        yield within(0.01, f"LCOE, {name} {place}", lcoe, computed, "EUR/kWh", _LENGTHS, True)
    unknown = "The thesis gives no ageing rates or line losses, and we assume them."
    for name, place, production, efficiency in (
        ("offshore", "A", 3.58, 62.3),
        ("onshore", "A", 3.82, 58.4),
        ("island", "A I", 3.84, 62.2),
    ):
        found = _chain(printed, name, place)
        computed = found["lcoh_production_eur_per_kg"]
        yield within(0.02, f"LCOH of production, {name} A", production, computed, "EUR/kg", unknown)
        computed = 100 * found["hydrogen_efficiency"]
        yield within(0.02, f"hydrogen efficiency, {name} A", efficiency, computed, "%", unknown)
    yield within(0.01, "electric efficiency, A", 89.4, 100 * found["electricity_efficiency"], "%")


def _timing(reconciled: Assumptions) -> Iterator[Row]:
    """Table 5.1 and section 5.2.3."""

    def lcoh(place: str, island: int, starts: list[int]) -> float:
        sizes_mw = (4000, 4000, 3500, 4000, 4000)
        farms = [{"capacity_mw": mw, "start": s} for mw, s in zip(sizes_mw, starts, strict=True)]
        return _chain(reconciled, "island", place, farms=farms, island_start=island)[
            "lcoh_eur_per_kg"
        ]

    def row(case: str, published: float, computed: float) -> Row:
        return within(0.02, case, published, computed, "EUR/kg", _LIVES, True)

    for last, published in ((2030, 8.64), (2032, 8.65), (2034, 8.74)):
        yield row(
            f"LCOH, island A I, last farm in {last}",
            published,
            lcoh("A I", 2030, [2030] * 4 + [last]),
        )
    yield row("LCOH, island B III in 2032, farms in 2034", 10.1, lcoh("B III", 2032, [2034] * 5))
    ranges: Mapping[str, tuple[float, float]] = {
        "island": (8.54, 10.40),
        "offshore": (10.13, 11.44),
        "onshore": (9.52, 11.06),
    }
    for name, (low, high) in ranges.items():
        places = _ISLAND_EUR if name == "island" else _EXPORT_KM
        found = pd.DataFrame(_chain(reconciled, name, place) for place in places)
        yield row(f"lowest LCOH, {name}", low, found["lcoh_eur_per_kg_min"].min())
        yield row(f"highest LCOH, {name}", high, found["lcoh_eur_per_kg_max"].max())


def _island(printed: Assumptions) -> Iterator[Row]:
    island = printed.model().parts["island"]
    assert isinstance(island, Island)
    example_eur, base_eur = island.capex_eur(30, 4000), island.capex_eur(45, 19_500)
    note = "The formula is built on this example."
    yield within(0.01, "island, 4 GW in 30 m", 1109, example_eur / 1e6, "MEUR", note, True)
    note = "The thesis prints no geometry. Ours understates the effect of deep water."
    yield within(0.02, "island, 19.5 GW in 45 m", 2800, base_eur / 1e6, "MEUR", note)
    for case, published, eur in (
        ("footprint", 27.1, island.capex_eur(45, 1.5 * 19_500)),
        ("depth", 21.8, island.capex_eur(1.5 * 45, 19_500)),
    ):
        yield Row(f"island cost, +50 % {case}", published, 100 * (eur / base_eur - 1), "%", 1, note)


def _mcdonagh() -> Iterator[Row]:
    """Table 4.6, for one MW. Its overhauls fit no regular life, so its years are written out."""
    ledger = Ledger(Finance(wacc=0.06, horizon_years=28, construction_shares=(1,)))
    turbine_eur, electrolyser_eur = 1.5e6, 0.85e6
    running = ledger.years >= 3
    eur = running * (0.03 * turbine_eur + 0.032 * electrolyser_eur + 2100)
    eur[0] += turbine_eur + electrolyser_eur + 127_500 + 14.5 * 2000
    eur += np.isin(ledger.years, (11, 19)) * 0.32 * electrolyser_eur
    eur[-1] += 0.1 * turbine_eur
    kg = running * 0.5 * HOURS_PER_YEAR * 1000 * 0.74 / 39.4
    note = "Read as 25 years of output after three of building. The original study gives 3.78."
    yield within(
        0.02, "the McDonagh case", 3.87, ledger.present(eur) / ledger.present(kg), "EUR/kg", note
    )
