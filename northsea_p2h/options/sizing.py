"""`[sizing]`: maps of the electrolyser's size, of what that saves, and of firm supply."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from northsea_p2h.assumptions import firming
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.progress import track
from northsea_p2h.common.units import HOURS_PER_YEAR, Floats
from northsea_p2h.economics.parts.electrolyser import SizingPart
from northsea_p2h.economics.parts.storage import CAVERN_KM, SHORE_CAVERN_KM, Cavern
from northsea_p2h.economics.pricing import price
from northsea_p2h.options.base import Option
from northsea_p2h.sea.sea import InputMap, Sea, places_near
from northsea_p2h.study.case_maps import MapLabel, case_maps
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study

_MAPS = {
    "size_ratio": "Electrolyser size over the farm's",
    "sizing_saving": "Saving from sizing the electrolyser",
    "lcoh_firm": "Cost of a steady flow of hydrogen",
}


class SizingOption(Option):
    name = "sizing"

    def applies(self) -> bool:
        return self.assumptions.model().parts["sizing"].enabled

    def read(self, sea: Sea, notes: Notes) -> Mapping[str, InputMap]:
        """The straight way to a cavern, from each cell and from its nearest landing point."""
        if self.scenario.sizing is None or self.scenario.sizing.caverns is None:
            return {}
        from scipy.spatial import KDTree

        caverns = places_near(self.scenario.sizing.caverns, "caverns", sea.area, notes)
        if caverns.empty:
            raise InputError(
                f"{self.scenario.sizing.caverns.path}: has no cavern near the study area."
            )
        to_cavern = KDTree(shapely.get_coordinates(caverns.geometry))
        landings_m = shapely.get_coordinates(sea.landing_points.geometry)
        cells = np.flatnonzero(sea.area.inside)
        centres_m = np.column_stack(sea.grid.centres_m(cells))
        from_shore_m = to_cavern.query(landings_m)[0][KDTree(landings_m).query(centres_m)[1]]
        ways = {
            CAVERN_KM: (to_cavern.query(centres_m)[0], "Distance to a cavern"),
            SHORE_CAVERN_KM: (from_shore_m, "Distance from the landing point to a cavern"),
        }
        return {
            n: InputMap(sea.grid.to_map(cells, m / 1000), title, "km")
            for n, (m, title) in ways.items()
        }

    def results(self, study: Study, notes: Notes) -> OptionResults | None:
        names, years = study.hydrogen_configurations, study.years
        if not names:
            return None
        tables, by_case = [], {}
        for name, year in track([(name, year) for name in names for year in years], "Sizing"):
            table, by_case[name, year] = _case(study, name, year)
            tables.append(table)
        maps: dict[str, xr.DataArray] = {}
        unit = study.assumptions.currency.unit("hydrogen")
        for i, (key, title) in enumerate(_MAPS.items()):
            label = MapLabel(key, title, "1" if key == "size_ratio" else unit)
            maps |= case_maps(study, {case: cells[i] for case, cells in by_case.items()}, label)
        table = pd.concat(tables, ignore_index=True).dropna(subset="cost")
        cases = [_medians(rows) for _, rows in table.groupby(["configuration", "year"], sort=False)]
        findings = [_finding(case, unit) for case in cases if case["year"] == years[-1]]
        cavern = firming.firm(study.assumptions.model(years[-1]), names[0]).find(Cavern)
        assert cavern is not None
        findings.append(
            f"Firm supply assumes caverns for {cavern.storage_share * HOURS_PER_YEAR / 24:.0f} "
            "days of output everywhere. `simulate` finds the size that a site's own wind needs."
        )
        return OptionResults(maps, {"sizing": table}, summary={"results": cases}, findings=findings)


def _case(study: Study, name: str, year: int) -> tuple[pd.DataFrame, list[Floats]]:
    """A row for each cluster, and each cell's value in each of the maps."""
    model, sites = study.assumptions.model(year), study.sites_in(year)
    sized = study.price(name, year)
    plain = price(model.chain(name).without(SizingPart), sites)
    delivered = sized.bill.delivered
    ratio = np.where(np.isfinite(sized.cluster_cost), delivered.size_ratio, np.nan)
    same_size = sites.with_plant(size_ratio=delivered.size_ratio)
    firm = price(firming.firm(model, name), same_size)
    table = pd.DataFrame(
        {
            "configuration": name,
            "year": year,
            "cluster_id": np.arange(ratio.size),
            "size_ratio": ratio,
            "electrolyser_gw": delivered.electrolyser_mw / 1000,
            "cost": sized.cluster_cost,
            "saving": plain.cluster_cost - sized.cluster_cost,
            "firm_cost": firm.cluster_cost,
        }
    )
    return table, [
        sites.to_cells(ratio),
        sites.to_cells(table["saving"].to_numpy()),
        firm.cell_cost,
    ]


def _medians(rows: pd.DataFrame) -> dict[str, Any]:
    medians = rows[["size_ratio", "saving", "firm_cost"]].median().add_prefix("median_")
    first = rows.iloc[0]
    return {
        "configuration": first["configuration"],
        "year": int(first["year"]),
        **medians.to_dict(),
    }


def _finding(case: dict[str, Any], unit: str) -> str:
    saving = case["median_saving"]
    return (
        f"{case['configuration']}, {case['year']}: the median cluster has a size ratio of "
        f"{case['median_size_ratio']:.2f}, which {'saves' if saving >= 0 else 'adds'} "
        f"{abs(saving):.2f} {unit} against the set's own. A steady flow costs "
        f"{case['median_firm_cost']:.2f} {unit}."
    )
