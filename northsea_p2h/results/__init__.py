"""The results of a run, for notebooks and scripts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import pandas as pd
import xarray as xr

from northsea_p2h.analysis import demand
from northsea_p2h.output.files import write_files
from northsea_p2h.output.folder import publishing, recover
from northsea_p2h.output.store import read_data
from northsea_p2h.results import display
from northsea_p2h.results.costs import CostMethods
from northsea_p2h.results.supply import SupplyMethods
from northsea_p2h.scenario import Scenario
from northsea_p2h.study.run_data import RunData
from northsea_p2h.study.study import Study

if TYPE_CHECKING:
    from northsea_p2h.results.plots import Plots


@dataclass(frozen=True, eq=False, repr=False)
class Results(CostMethods, SupplyMethods):
    """The maps, tables and figures of a run, as `run` and `open_results` return them.

    No method needs the run's input files. Energy is in TWh a year, with hydrogen at its higher
    heating value. In the examples, `results` is a run on the German Bight.

    Attributes
    ----------
    dataset : xarray.Dataset
        Every map, with its CRS.
    costs : pandas.DataFrame
        A row for each configuration, year and cluster, with the cost of each component.
    layers : mapping of str to geopandas.GeoDataFrame
        `clusters`, `platforms`, `export_routes`, `landing_points`, `borders`, `land`, and what
        options add.
    tables : mapping of str to pandas.DataFrame
        What options such as `[uncertainty]` add.
    summary : dict
        The headline figures, findings and warnings, as in `summary.json`.
    provenance : dict
        The scenario, assumptions and input files, as in `provenance.json`.

    Examples
    --------
    >>> results.years[-1], results.dataset["lcoh"].dims
    (2050, ('configuration', 'year', 'y', 'x'))
    """

    dataset: xr.Dataset
    costs: pd.DataFrame
    layers: Mapping[str, gpd.GeoDataFrame]
    tables: Mapping[str, pd.DataFrame]
    summary: dict[str, Any]
    provenance: dict[str, Any]
    _priced_study: Study | None = field(default=None, kw_only=True)

    @cached_property
    def data(self) -> RunData:
        """Private: the run as the package's own modules see it."""
        stored = self.dataset, self.costs, self.layers, self.tables, self.summary, self.provenance
        return RunData(*stored, self._priced_study)

    @property
    def clusters(self) -> gpd.GeoDataFrame:
        """Each cluster's outline, site, route and cost in every case."""
        return self.data.clusters

    @property
    def years(self) -> tuple[int, ...]:
        """The years that were priced."""
        return self.data.years

    @property
    def configurations(self) -> tuple[str, ...]:
        """The configurations that were priced."""
        return self.data.configurations

    @property
    def scenario(self) -> Scenario:
        """The scenario, with every default and built-in layer filled in."""
        return self.data.scenario

    @property
    def supply_curves(self) -> pd.DataFrame:
        """The clusters of each configuration and year, in the order in which they are built."""
        return self.data.supply_curves

    @property
    def demands(self) -> pd.DataFrame:
        """The scenario's demands in TWh a year, or else the default ones."""
        return demand.demands_of(self.data)

    @property
    def plot(self) -> "Plots":
        """The figures, such as `results.plot.cost_map("in_turbine", 2030)`."""
        from northsea_p2h.results.plots import Plots  # a run without figures needs no matplotlib

        return Plots(self.data)

    def save(self, out: str | Path, *, report: bool = True) -> None:
        """Write the files of a run, in place of any earlier results in the folder.

        Parameters
        ----------
        out : str or pathlib.Path
            The folder. Files in it that no run wrote are left alone.
        report : bool
            Whether to draw the figures and `report.html` too.

        Examples
        --------
        >>> results.save("german-bight", report=False)
        """
        with publishing(Path(out)) as folder:
            write_files(self.data, folder, report)

    def __repr__(self) -> str:
        return display.as_text(self.data)

    def _repr_html_(self) -> str:
        return display.as_html(self.data)


def results_of(run: RunData) -> Results:
    stored = run.dataset, run.costs, run.layers, run.tables, run.summary, run.provenance
    return Results(*stored, _priced_study=run.priced_study)


def open_results(folder: str | Path) -> Results:
    """Read back what a run wrote, with this release or an earlier one.

    Parameters
    ----------
    folder : str or pathlib.Path
        The run's output folder.

    Returns
    -------
    Results

    Examples
    --------
    >>> p2h.open_results("outputs").summary["name"]
    'German Bight'
    """
    recover(Path(folder))
    return results_of(read_data(Path(folder)))
