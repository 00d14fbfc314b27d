"""Results that follow from the thesis's other results and its rates."""

from collections.abc import Iterator

from northsea_p2h.assumptions.maintenance.vessels import default_climate
from northsea_p2h.economics.maintenance.fleets import (
    conversion_eur,
    hydrogen_charter_eur,
    premium_eur_per_year,
)
from northsea_p2h.economics.maintenance.station import station_eur
from northsea_p2h.validation.bastos_2021.inputs import FUTURE, PUBLISHED, present_worth, thesis_part
from northsea_p2h.validation.rows import Row, within


def rows() -> Iterator[Row]:
    yield from _levelized()
    yield from _investments()
    yield from _charters()
    climate = default_climate(thesis_part().weather)
    yield Row(
        "Mean wind in winter", PUBLISHED["winter_wind_m_s"], climate.wind.mean[0], "m/s", 0.01
    )
    yield Row("Mean waves in winter", PUBLISHED["winter_wave_m"], climate.waves.mean[0], "m", 0.01)


def _levelized() -> Iterator[Row]:
    for case in PUBLISHED["fleets"].values():
        name, rate, published = case["name"], case["rate"], case["lcoe"]
        lcoe = 1000 * (case["capex_meur"] + case["opex_meur"]) / (present_worth(rate) * case["gwh"])
        note = "Accounting, from the published present values and energy."
        yield within(0.07, f"{name}: LCOE from its totals", published, lcoe, "EUR/MWh", note)
        yield within(
            0.03 if "station" in case else 0.01,
            f"{name}: the same, with energy at the start of each year",
            published,
            lcoe / (1 + rate),
            "EUR/MWh",
            "Accounting. The thesis doesn't state its timing.",
        )
    fossil, taxed = (PUBLISHED["fleets"][fleet] for fleet in ("fossil", "carbon_price"))
    tax_meur = taxed["co2_t"] * thesis_part().oil.carbon_eur_per_t / 1e6
    note = "Accounting, on the published CO2."
    yield within(
        0.01,
        "CT: present value of the carbon tax",
        PUBLISHED["carbon_tax_meur"],
        tax_meur * present_worth(taxed["rate"]),
        "MEUR",
        note,
    )
    oil = thesis_part(FUTURE).oil
    eur_per_t = oil.carbon_eur_per_t + oil.tax_eur_per_gj * oil.mj_per_l / oil.co2_kg_per_l
    lcoe = fossil["lcoe"] + eur_per_t * taxed["co2_t"] / (1000 * taxed["gwh"])
    published = PUBLISHED["future"]["carbon_price_lcoe"]
    yield within(0.01, "CT in 2050: LCOE", published, lcoe, "EUR/MWh", note)


def _investments() -> Iterator[Row]:
    farm = PUBLISHED["farm"]
    meur_per_gw = (
        sum(farm["mpounds_per_gw"]) * PUBLISHED["eur_per_pound"]
        + farm["grid_mdollars_per_gw"] * PUBLISHED["eur_per_dollar"]
    )
    capex_meur = meur_per_gw * thesis_part().farm.kw / 1e6 + sum(farm["cables_meur"])
    yield within(0.002, "Farm: CAPEX", farm["capex_meur"], capex_meur, "MEUR", "Accounting.")
    for name, case in PUBLISHED["stations"].items():
        capex_eur, opex_eur = station_eur(
            thesis_part(case["year"]).station, case["site"], case["mw"]
        )
        title, note = (
            f"Station, {name}",
            f"Accounting, at the {case['mw']} MW that its totals imply.",
        )
        yield within(0.001, f"{title}: CAPEX", case["capex_meur"], capex_eur / 1e6, "MEUR", note)
        yield within(0.001, f"{title}: OPEX", case["opex_meur"], opex_eur / 1e6, "MEUR/year", note)


def _charters() -> Iterator[Row]:
    part = thesis_part()
    hydrogen = part.hydrogen
    without_upkeep = hydrogen.model_copy(update={"upkeep_eur_per_kw_year": 0})
    dearer = hydrogen.model_copy(update={"fuel_cell_cost_factor": 1.3})
    for i, name in enumerate(PUBLISHED["vessels"]):
        vessel, outlay_meur = part.types[name], PUBLISHED["conversion_meur"][i]
        odd = name == "jack_up"
        yield within(
            0.06 if odd else 0.03,
            f"{name}: investment in hydrogen",
            outlay_meur,
            conversion_eur(vessel.conversion, hydrogen) / 1e6,
            "MEUR",
            "Accounting." + " The thesis installs this fuel cell below its own rate." * odd,
        )
        for share, words, rates in ((0.11, "without", without_upkeep), (0.19, "with", hydrogen)):
            yield within(
                share,
                f"{name}: charter premium, {words} fuel-cell upkeep",
                PUBLISHED["premium_meur"][i],
                premium_eur_per_year(outlay_meur * 1e6, vessel.conversion, rates) / 1e6,
                "MEUR/year",
                "Accounting, with a wide tolerance: the thesis omits the upkeep of diesels.",
            )
        change = hydrogen_charter_eur(vessel, dearer) / hydrogen_charter_eur(vessel, hydrogen) - 1
        case, published = (
            f"{name}: charter, for fuel cells 30 % dearer",
            PUBLISHED["charter_change_percent"][i],
        )
        yield within(0.11, case, published, 100 * change, "%", "A sensitivity, held to 11 %.")
