"""What differs between two runs."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.trees import flattened
from northsea_p2h.results import Results, open_results
from northsea_p2h.study.dataset import grid_of

_FIGURES = ["min_cost", "median_cost", "energy_twh"]
_PROSE = ("source", "note", "title", "licence", "credit")


@dataclass(frozen=True, eq=False)
class Comparison:
    """Columns end in `_a` for the first run and `_b` for the second. Changes are from a to b."""

    settings: pd.DataFrame
    """Each key of the scenario, the assumptions and the input files whose value differs."""
    results: pd.DataFrame
    """Each configuration and year of either run."""
    capacity: pd.DataFrame
    """Eligible GW, for the sea and for each country."""
    warnings: list[str]
    _runs: tuple[Results, Results] = field(repr=False)

    def difference(self, configuration: str, year: int | None = None) -> xr.DataArray:
        """The change in each cell's cost, in %. By default in the first run's last year."""
        a, b = self._runs
        if grid_of(a.dataset) != grid_of(b.dataset):
            raise InputError(
                "The two runs have different grids, so their cells don't compare. Give them the "
                "same study area, turbine and power density."
            )
        before, after = (run.cost_map(configuration, a.data.year(year)) for run in (a, b))
        change = before.copy(data=100 * (after.values / before.values - 1))
        change.attrs = {"long_name": f"Change in cost, {configuration}", "units": "%"}
        return change


def compare(a: Results | str | Path, b: Results | str | Path) -> Comparison:
    """Compare two runs, each given as its results or its folder."""
    first, second = (run if isinstance(run, Results) else open_results(run) for run in (a, b))
    one, other = _settings(first), _settings(second)
    changed = [key for key in one | other if one.get(key) != other.get(key)]
    settings = [(key, one.get(key), other.get(key)) for key in changed]
    money = [f"{run.summary['prices']} {run.summary['price_year']} EUR" for run in (first, second)]
    warnings = []
    if money[0] != money[1]:
        warnings.append(f"The costs are in {money[0]} and in {money[1]}, and are not converted.")
    return Comparison(
        pd.DataFrame(settings, columns=["key", "value_a", "value_b"], dtype=object),
        _beside(_cases(first), _cases(second)),
        _beside(_capacities(first), _capacities(second)),
        warnings,
        (first, second),
    )


def _settings(run: Results) -> dict[str, Any]:
    """Input files count by their content, so that a moved file makes no difference."""
    record = run.provenance
    hashes: dict[str, list[str]] = {}
    for row in record["inputs"]:
        contents = [row["sha256"], *row["sidecars"].values()]
        hashes.setdefault(row["name"], []).extend(digest[:12] for digest in contents)
    # Overrides show as the assumptions that they changed.
    scenario = {key: value for key, value in record["scenario"].items() if key != "overrides"}
    tree = {
        "program_version": record["program_version"],
        "scenario": _numbered(scenario),
        "assumptions": record["assumptions"],
        "turbine": record["turbine"],
        "inputs": {name: {"sha256": " ".join(digests)} for name, digests in hashes.items()},
    }
    return {
        key: list(value) if isinstance(value, tuple) else value
        for key, value in flattened(tree).items()
        if key.rpartition(".")[2] not in _PROSE
    }


def _numbered(value: Any, key: str = "") -> Any:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        value = dict(enumerate(value, 1))
    if isinstance(value, dict):
        return {name: _numbered(entry, str(name)) for name, entry in value.items()}
    return value.replace("\\", "/").rpartition("/")[2] if value and key.endswith("path") else value


def _cases(run: Results) -> pd.DataFrame:
    table = pd.DataFrame(run.summary["results"]).set_index(["configuration", "year", "unit"])
    return table[_FIGURES].astype(float)


def _capacities(run: Results) -> pd.DataFrame:
    regions = {"all": run.summary, **run.summary["countries"]}
    capacity_gw = {name: region["eligible_capacity_gw"] for name, region in regions.items()}
    return pd.Series(capacity_gw).rename_axis("country").to_frame("eligible_gw")


def _beside(a: pd.DataFrame, b: pd.DataFrame) -> pd.DataFrame:
    index = a.index.append(b.index).unique()
    a, b = a.reindex(index), b.reindex(index)
    sides = {"a": a, "b": b, "change_percent": 100 * (b / a.where(a != 0) - 1)}
    columns = {f"{name}_{side}": table[name] for name in a for side, table in sides.items()}
    return pd.DataFrame(columns).reset_index()
