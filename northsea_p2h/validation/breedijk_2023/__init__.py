"""Breedijk (2023): three designs for a steady flow of hydrogen to Rotterdam."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from northsea_p2h.assumptions import Assumptions, load_assumptions
from northsea_p2h.common.trees import flattened
from northsea_p2h.common.units import HHV_KWH_PER_KG, HOURS_PER_YEAR
from northsea_p2h.economics.parts.trunks import TrunkCompressor
from northsea_p2h.tasks.rank import best_worst
from northsea_p2h.validation.breedijk_2023 import published
from northsea_p2h.validation.breedijk_2023.replica import COMPRESSORS_MW, YEARS, Design
from northsea_p2h.validation.rows import Row, within

_NAMES = tuple(COMPRESSORS_MW)
_INFERRED = (
    "With the thesis's mistakes: yearly upkeep times the capital recovery factor, and replacements "
    "counted twice. We chose these readings knowing the results, so agreement is no proof."
)
_WIND = (
    "We lack the station's record, so a Weibull wind (k = 2) is set to the published capacity "
    "factor of 0.45. The yield is on the lower heating value, as the published one must be."
)
_CORRECTED = "Ours, not published: upkeep in full and replacements once."
_TRUE_YIELD = "Ours, not published: 53.2 kWh/kg on the higher heating value gives 15 % less."


def rows(data: Path | None) -> Iterator[Row]:
    base = load_assumptions("breedijk-2023")
    for i, name in enumerate(_NAMES):
        design = Design.of(base, name)
        yield from _costs(design, i)
        yield from _scenarios(base, i)
        yield from _physics(design, i)
        yield from _sizes(design.with_published_yield(), i)
    yield from _pressures(Design.of(base, "in_turbine"))
    yield from _rankings()


def _case(base: Assumptions, name: str, case: str) -> Design:
    changes = flattened(base.document.cases[case]) if case != "base" else {}
    return Design.of(base, name, changes).with_published_yield()


def _costs(design: Design, i: int) -> Iterator[Row]:
    """Tables 6.7 and 6.8, at the output and cavern of section 6.3."""
    fixed, at = design.with_published_yield().making(20, 3.7), f"{design.name}, 20 Mt:"
    found = fixed.yearly_meur()
    found["total"] = sum(found.values())
    for heading, (figures, shares) in published.YEARLY_MEUR.items():
        if (figure := figures[i]) is not None:
            tolerance = shares[i] * figure if shares else 1
            yield Row(f"{at} {heading}", figure, found[heading], "MEUR/yr", tolerance, _INFERRED)
    yield within(0.01, f"{at} cost", published.LCOH[i], fixed.lcoh(), "EUR/kg", _INFERRED)
    note = "Ours, not published: the printed equation 4.54 doesn't give the published costs."
    yield Row(f"{at} cost as printed", None, fixed.lcoh("printed"), "EUR/kg", 0, note)
    yield Row(f"{at} cost, corrected", None, fixed.lcoh("corrected"), "EUR/kg", 0, _CORRECTED)


def _scenarios(base: Assumptions, i: int) -> Iterator[Row]:
    """Tables 7.3 to 7.12, at each design's published output."""
    name = _NAMES[i]
    for case, figures in published.SCENARIOS.items():
        design = _case(base, name, case).making(published.TOTAL_MT[i], published.CAVERN_TWH[i])
        note = _INFERRED
        if "stack" in case:
            note = "The thesis's timing of stack replacements is vague, and ours doesn't match it."
        share, label = 0.035 if name == "onshore" else 0.01, case.replace("_", " ")
        yield within(share, f"{name}, scenario: {label}", figures[i], design.lcoh(), "EUR/kg", note)
    for case, (figures, share) in published.EFFICIENCIES.items():
        label, cost = case.replace("_", " "), _case(base, name, case).lcoh()
        yield within(share, f"{name}, from wind: {label}", figures[i], cost, "EUR/kg", _WIND, True)


def _physics(true: Design, i: int) -> Iterator[Row]:
    """Table 6.6, from the wind on."""
    design, at = true.with_published_yield(), f"{true.name}, from wind:"
    yearly_kg, delivered = design.costs.cluster_output.item(), design.costs.bill.delivered
    efficiency = 100 * yearly_kg * HHV_KWH_PER_KG / 1000 / design.costs.bill.gross_mwh.sum()
    peak_kg_h = delivered.rated_kg_h.item() / design.sites.clusters.turbines.item()
    baseload_t_h = published.BASELOAD_T_H[i]
    if i == 0:
        note = "53.2 kWh/kg allows 225.6 kg/h at most. The thesis doesn't confirm this cause."
        yield within(0.005, "peak of a 12 MW stack", 245, peak_kg_h, "kg/h", note)
    yield within(0.04, f"{at} output", published.TOTAL_MT[i], design.total_mt, "Mt", _WIND, True)
    yield Row(f"{at} output, corrected", None, true.total_mt, "Mt", 0, _TRUE_YIELD)
    mean_t_h = yearly_kg / HOURS_PER_YEAR / 1000
    yield within(0.04, f"{at} baseload", baseload_t_h, mean_t_h, "t/h", _WIND, True)
    yield Row(f"{at} efficiency", published.EFFICIENCY[i], efficiency, "%", 2.5, _WIND, True)
    stated = design.making(baseload_t_h * HOURS_PER_YEAR * YEARS / 1e6, published.CAVERN_TWH[i])
    note = "At the published baseload. The thesis gives no constants for its compressors."
    figure_mw = COMPRESSORS_MW[true.name]
    yield within(0.11, f"{true.name}: compressors", figure_mw, stated.compressors_mw, "MW", note)
    cost = published.SCENARIOS["base"][i]
    yield within(0.04, f"{at} cost", cost, design.lcoh(), "EUR/kg", _WIND, True)
    note = "Ours, not published: the set as it ships, with costs and yield corrected."
    yield Row(f"{at} cost, corrected", None, true.costs.cluster_cost.item(), "EUR/kg", 0, note)


def _sizes(design: Design, i: int) -> Iterator[Row]:
    """Section 7.1.4."""
    at = f"{design.name}, from wind:"
    for size_mw, figures in published.BY_SIZE.items():
        cost = design.with_electrolyser(size_mw).lcoh()
        yield within(
            0.08, f"{at} {size_mw:g} MW a turbine", figures[i], cost, "EUR/kg", _WIND, True
        )
    costs = {mw: design.with_electrolyser(mw).lcoh() for mw in np.arange(120, 151) / 10}
    best_mw = min(costs, key=costs.__getitem__)
    yield Row(f"{at} best size", published.BEST_MW[i], best_mw, "MW", 0.3, _WIND, True)
    figure = published.BEST_LCOH[i]
    yield within(0.015, f"{at} cost at best size", figure, costs[best_mw], "EUR/kg", _WIND, True)


def _pressures(design: Design) -> Iterator[Row]:
    compressor = design.chain.priced_parts["parts.gathering_compressor"]
    assert isinstance(compressor, TrunkCompressor)
    drop_bar = compressor.supply_bar - compressor.inlet_bar()
    yield Row("drop along a string", 4, drop_bar, "bar", 1.1, "The thesis says about 4 bar.")
    inlet_bar = compressor.outlet_bar(design.stages[0]).item()
    yield Row("trunk inlet", None, inlet_bar, "bar", 0, "Ours: the thesis gives none.")


def _rankings() -> Iterator[Row]:
    for figure, (best_over, over_worst, weights, ratio) in published.JUDGEMENTS.items():
        judged = np.array(best_over), np.array(over_worst)
        for n, found in enumerate(best_worst.weights(*judged)):
            yield Row(f"figure {figure}: weight {n + 1}", weights[n], found, "1", 1e-6)
        found = best_worst.consistency_ratio(*judged)
        yield Row(f"figure {figure}: consistency ratio", ratio, found, "1", 1e-4)
    for choice, (shares, options) in published.CHOICES.items():
        for option, (scores, total) in options.items():
            yield Row(f"{choice}: {option}", total, float(np.dot(shares, scores)), "score", 0.07)
