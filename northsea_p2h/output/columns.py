"""What the columns of a run's tables and layers mean, for the workbook and for QGIS."""

import re
from collections.abc import Mapping

from northsea_p2h.output.legends import heading
from northsea_p2h.study.dataset import EXCLUDED

Cases = Mapping[str, tuple[str, str]]
"""Each configuration's title, and the unit of its cost."""
BY_ROW = "see `unit`"
_COLUMNS = {
    "cluster_id": ("Cluster", ""),
    "project_id": ("Project number", ""),
    "lon": ("Longitude", "degrees east"),
    "lat": ("Latitude", "degrees north"),
    "depth_m": ("Mean water depth", "m"),
    "distance_km": ("Export distance", "km"),
    "wind_speed_m_s": ("Mean wind speed at the hub", "m/s"),
    "capacity_factor": ("Gross capacity factor", "share"),
    "capacity_assumed": ("The file states no capacity, so the set's density gives it", ""),
    "capacity_gw": ("Wind capacity", "GW"),
    "eligible_capacity_gw": ("Wind capacity outside the exclusions", "GW"),
    "capex_eur_per_kw": ("Investment for each kW of wind", "€/kW"),
    "energy_twh": ("Output, hydrogen at its higher heating value", "TWh a year"),
    "hydrogen_mt": ("Hydrogen", "Mt a year"),
    "wake_loss": ("Loss to wakes", "share"),
    "build_order": ("Place in the order of building", ""),
    "landing_id": ("Landing point's number", ""),
    "built_gw": ("Capacity that the headline counts", "GW"),
    "lands_abroad_gw": ("Of that, what lands in another country", "GW"),
    "own_twh": ("The cluster's own output when it is built", "TWh a year"),
    "taken_twh": ("Output that its wakes take from others", "TWh a year"),
    "unrestricted_twh": ("Potential with no exclusions", "TWh a year"),
    "unlimited_capacity_gw": ("Capacity with no landing limits", "GW"),
    "unlimited_energy_twh": ("Potential with no landing limits", "TWh a year"),
    "cost": ("Levelized cost; on a supply curve, the marginal cost", BY_ROW),
    "cost_without_built_sea": ("The cost with none of the model's own farms around it", BY_ROW),
    "cost_per_mwh": ("The same for each MWh, hydrogen at its higher heating value", "per MWh"),
    "mean_cost": ("Mean cost, weighted by output", BY_ROW),
    "owner_cost": ("The cluster's cost, leaving out what it takes from others", BY_ROW),
    "cost_rise": ("Rise in the mean cost of the energy that is left", BY_ROW),
    "site_low": ("A tenth of the energy comes from cheaper clusters", BY_ROW),
    "site_high": ("A tenth of the energy comes from dearer clusters", BY_ROW),
    "fixed_cost": ("Mean cost on fixed foundations", BY_ROW),
    "floating_cost": ("Mean cost on floating foundations", BY_ROW),
    "p10": ("A tenth of the draws of the assumptions give less", BY_ROW),
    "p50": ("Half of the draws of the assumptions give less", BY_ROW),
    "p90": ("A tenth of the draws of the assumptions give more", BY_ROW),
    "mean_cost_per_mwh": ("Mean cost of each MWh, hydrogen at its higher heating value", "per MWh"),
    "min_cost": ("Lowest cost: in `potential` of a cell, elsewhere of a cluster", BY_ROW),
    "median_cost": ("Median cost: in `potential` over cells, elsewhere over the energy", BY_ROW),
    "min_cluster_cost": ("Cost of the cheapest cluster", BY_ROW),
    "fixed_gw": ("Capacity on fixed foundations", "GW"),
    "floating_gw": ("Capacity on floating foundations", "GW"),
    "built_twh": ("Output of the capacity that the headline counts", "TWh a year"),
    "built_mean_cost": ("Mean cost of the capacity that the headline counts", BY_ROW),
    "unlimited_twh": ("Potential with no landing limits", "TWh a year"),
    "cumulative_twh": ("Output up to and with this cluster", "TWh a year"),
    "coverage": ("Potential over demand", "ratio"),
    "no_data_gw": ("Capacity left out for lack of depth or wind data", "GW"),
    "nearest_km": ("Distance to the nearest landing point", "km"),
    "nearest_id": ("Nearest landing point's number", ""),
    "excluded_by": ("Exclusions that cover it", ""),
    "twh_below_low": ("Potential that is cheaper than the low end of imports", "TWh a year"),
    "twh_below_high": ("Potential that is cheaper than the high end of imports", "TWh a year"),
    "headline": ("The row that the terminal and the report quote", ""),
}
_SUFFIXES = {
    **{"_mw_km2": "MW/km²", "_kg_h": "kg/h", "_in": "inches"},
    **{"_gw": "GW", "_mw": "MW", "_twh": "TWh a year", "_km2": "km²", "_km": "km", "_m_s": "m/s"},
    **{"_m": "m", "_bar": "bar", "_share": "share", "_percent": "%", "_eur_per_kg": "€/kg"},
    **{"_eur_per_mwh": "€/MWh", "_eur_per_kw": "€/kW", "_meur": "M€", "_eur": "€"},
}
_CASE = re.compile(r"lco[he]_(.+)_(\d{4})")


def describe(column: str, cases: Cases) -> tuple[str, str]:
    """A column's meaning and unit."""
    if column in _COLUMNS:
        return _COLUMNS[column]
    if (found := _CASE.fullmatch(column)) and found[1] in cases:
        return f"{cases[found[1]][0]}, {found[2]}", cases[found[1]][1]
    if column.startswith(EXCLUDED) and column.endswith("_share"):
        return f"Area excluded: {heading(column.removesuffix('_share'))}", "share"
    if column.startswith("km_to_"):
        return f"Distance to {column.removeprefix('km_to_')}", "km"
    for suffix, unit in _SUFFIXES.items():
        if column.endswith(suffix):
            return heading(column.removesuffix(suffix)), unit
    if column.startswith("cost_"):
        return f"Cost: {heading(column.removeprefix('cost_'))}", BY_ROW
    return heading(column), BY_ROW if column.endswith("_cost") else ""
