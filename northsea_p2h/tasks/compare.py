"""What differs between two runs."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr
from rasterio.warp import reproject

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.html import summary_html
from northsea_p2h.common.trees import flattened, merge
from northsea_p2h.common.units import Floats
from northsea_p2h.output.geotiff import write_geotiff
from northsea_p2h.output.headline import headline_of
from northsea_p2h.output.quotes import basis
from northsea_p2h.output.rasters import rasters
from northsea_p2h.results import Results, open_results
from northsea_p2h.sea.grid import Grid
from northsea_p2h.study.cases import COMPONENT
from northsea_p2h.study.dataset import grid_of
from northsea_p2h.tasks.project_changes import project_changes
from northsea_p2h.tasks.workbooks import write_sheets

if TYPE_CHECKING:
    from northsea_p2h.output.figures.style import Figure, Target

_FIGURES = ["mean_cost", "min_cost", "median_cost", "energy_twh"]
_PROSE = ("source", "note", "title", "licence", "credit")


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What `compare` returns. Columns end in `_a` for the first run and `_b` for the second.

    Attributes
    ----------
    settings : pandas.DataFrame
        Each key of the scenario, the assumptions and the input files whose value differs.
    results : pandas.DataFrame
        Cost and energy in each configuration and year of either run, and the change from a to b.
        `mean_cost` is the headline's. `min_cost` and `median_cost` are over all cells.
    capacity : pandas.DataFrame
        Eligible GW, for the sea and for each country.
    warnings : list of str
    """

    settings: pd.DataFrame
    results: pd.DataFrame
    capacity: pd.DataFrame
    warnings: list[str]
    _runs: tuple[Results, Results]

    @property
    def components(self) -> pd.DataFrame:
        """The sea's mean cost by component in both runs. The `change`s add up to the whole."""
        a, b = (_components(run) for run in self._runs)
        table = pd.concat({"cost_a": a, "cost_b": b}, axis=1)
        cases = table.index.droplevel("component")
        both = cases.isin(a.index.droplevel("component")) & cases.isin(
            b.index.droplevel("component")
        )
        table = table[both].fillna(0)
        table["change"] = table["cost_b"] - table["cost_a"]
        return (
            table[table.ne(0).any(axis=1)]
            .sort_index(level=[0, 1], sort_remaining=False)
            .reset_index()
        )

    @property
    def projects(self) -> pd.DataFrame:
        """Each project's cost and rank in both runs. Empty unless both have projects."""
        return project_changes(*(run.tables.get("projects") for run in self._runs))

    def difference(self, configuration: str, year: int | None = None) -> xr.DataArray:
        """The change in each cell's cost.

        Parameters
        ----------
        configuration : str
            One that both runs have.
        year : int, optional
            By default the first run's last.

        Returns
        -------
        xarray.DataArray
            In percent, on the first run's grid. If the second has another, as with another
            turbine, each cell is compared with the one that holds its centre.
        """
        a, b = self._runs
        before, after = (run.cost_map(configuration, a.data.year(year)) for run in (a, b))
        if before.attrs["units"] != after.attrs["units"]:
            raise InputError(
                f"The costs are in {before.attrs['units']} and in {after.attrs['units']}. Run both "
                "with the same currency."
            )
        values = _on_grid(after.values, grid_of(b.dataset), grid_of(a.dataset))
        change = before.copy(data=100 * (values / before.values - 1))
        change.attrs = {"long_name": f"Change in cost, {configuration}", "units": "%"}
        return change

    def plot(self, year: int | None = None, *, ax: "Target" = None) -> "Figure":
        """Maps of `difference`, for each configuration that both runs have.

        Parameters
        ----------
        year : int, optional
            By default the last that both runs have.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from northsea_p2h.output.figures.changes import cost_changes

        cases = self._shared_cases()
        if not cases:
            raise InputError(
                "The runs share no configuration and year in one unit. Run both alike."
            )
        year = max(each for _, each in cases) if year is None else year
        maps = {name: self.difference(name, year).values for name in dict(cases)}
        return cost_changes(self._runs[0].data, self._runs[1].data, maps, year, ax)

    def save(self, out: str | Path) -> None:
        """Write `comparison.xlsx`, and the change in cost as `difference.png` and GeoTIFFs.

        Parameters
        ----------
        out : str or pathlib.Path
            The folder. The maps are for the last year that both runs have.
        """
        from northsea_p2h.output.figures.style import save

        about = {
            side: f"{run.summary['name']}: {run.data.assumptions.label}"
            for side, run in zip("ab", self._runs, strict=True)
        }
        warnings = {f"warning {i}": text for i, text in enumerate(self.warnings, 1)}
        write_sheets(self._tables(), about | warnings, Path(out, "comparison.xlsx"))
        if cases := self._shared_cases():
            year = max(each for _, each in cases)
            save(self.plot(year), Path(out, "difference.png"))
            maps = {
                f"change_percent_{name}": self.difference(name, year)
                .expand_dims("year")
                .drop_vars("configuration", errors="ignore")
                .assign_attrs(group="costs", scale="diverging")
                for name in dict(cases)
            }
            dataset = (
                self._runs[0].dataset[["country"]].drop_vars("year", errors="ignore").assign(maps)
            )
            about = {
                side: basis(run.data, year) for side, run in zip("ab", self._runs, strict=True)
            }
            for raster in rasters(dataset):
                write_geotiff(raster, dataset, about, Path(out, "geotiff"))

    def _shared_cases(self) -> list[tuple[str, int]]:
        both = self.results.dropna(subset=["median_cost_a", "median_cost_b"])
        return list(zip(both["configuration"], both["year"], strict=True))

    def _tables(self) -> dict[str, pd.DataFrame]:
        settings = self.settings.map(lambda v: str(v) if isinstance(v, list) else v)
        return {
            "results": self.results,
            **({} if (projects := self.projects).empty else {"projects": projects}),
            "components": self.components,
            "capacity": self.capacity,
            "settings": settings,
        }

    def __repr__(self) -> str:
        tables = (f"{name}:\n{table}" for name, table in self._tables().items())
        return "\n\n".join(["<Comparison>", *tables, *self.warnings])

    def _repr_html_(self) -> str:
        facts = "Changes are from the first run (a) to the second (b)."
        return summary_html("Comparison", facts, self._tables(), self.warnings, "Maps: .plot()")


def compare(a: Results | str | Path, b: Results | str | Path) -> Comparison:
    """Find what differs between two runs.

    Parameters
    ----------
    a, b : Results or path
        Each run, or its output folder.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> p2h.compare(results, "outputs").settings.empty
    True
    """
    first, second = (run if isinstance(run, Results) else open_results(run) for run in (a, b))
    one, other = _settings(first), _settings(second)
    changed = [key for key in one | other if one.get(key) != other.get(key)]
    settings = [(key, one.get(key), other.get(key)) for key in changed]
    money = [run.data.assumptions.money for run in (first, second)]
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
    # Another price year for the run leaves those of the parts as they were.
    assumptions = run.data.assumptions
    part_years = {
        n: {"price_year": assumptions.price_year_of(n)} for n in assumptions.tree["parts"]
    }
    tree = {
        "program_version": record["program_version"],
        "scenario": _numbered(scenario),
        "assumptions": merge(record["assumptions"], {"parts": part_years}),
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
    means = headline_of(run.data).table().set_index(table.index.names)["mean_cost"]
    return table.assign(mean_cost=means)[_FIGURES].astype(float)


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


def _components(run: Results) -> pd.Series:
    table = run.cost_breakdown().set_index(["configuration", "year", "unit"]).drop(columns="cost")
    table = table.rename(columns=lambda name: name.removeprefix(COMPONENT))
    return table.rename_axis(columns="component").stack()


def _on_grid(values: Floats, source: Grid, target: Grid) -> Floats:
    if source == target:
        return values
    found = np.full(target.shape, np.nan, values.dtype)
    places = {"src_transform": source.transform, "dst_transform": target.transform}
    reproject(values, found, src_crs=source.crs, dst_crs=target.crs, dst_nodata=np.nan, **places)
    return found
