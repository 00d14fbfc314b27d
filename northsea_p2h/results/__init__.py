"""The results of a run, for notebooks and scripts."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from northsea_p2h.analysis import breakdown, coproduction, curves, demand, hypothetical, losses
from northsea_p2h.analysis import differences as gaps
from northsea_p2h.output.files import write_files
from northsea_p2h.output.folder import publishing, recover
from northsea_p2h.output.store import read_data
from northsea_p2h.results import display
from northsea_p2h.study.run_data import RunData

if TYPE_CHECKING:
    from northsea_p2h.results.plots import Plots


class Results(RunData):
    """What `run` and `open_results` return. docs/analyses.md describes the methods.

    Where a method takes a year, the default is the run's last. Where it takes a configuration,
    the default is the one that makes the cheapest hydrogen.
    """

    cost_breakdown = breakdown.cost_breakdown
    cost_distribution = breakdown.cost_distribution
    difference_map = gaps.difference_map
    differences = gaps.differences
    cheapest_map = gaps.cheapest_map
    supply_curve = curves.supply_curve
    country_supply_curves = curves.country_supply_curves
    exclusion_losses = losses.exclusion_losses
    national_potential = demand.national_potential
    demand_costs = demand.demand_costs
    coproduction = coproduction.coproduction
    hypothetical_sites = hypothetical.hypothetical_sites
    foundation_costs = hypothetical.foundation_costs
    floating_depth_m = hypothetical.floating_depth_m

    __repr__ = display.as_text
    _repr_html_ = display.as_html

    @property
    def demands(self) -> pd.DataFrame:
        """The scenario's demands in TWh a year, or else the default ones."""
        return demand.demands_of(self)

    @property
    def plot(self) -> "Plots":
        """The figures, such as `results.plot.cost_map("in_turbine", 2030)`."""
        from northsea_p2h.results.plots import Plots  # a run without figures needs no matplotlib

        return Plots(self)

    def save(self, out: str | Path, *, report: bool = True) -> None:
        """Write the files of a run, in place of any earlier results in the folder."""
        with publishing(Path(out)) as folder:
            write_files(self, folder, report)


def open_results(folder: str | Path) -> Results:
    """Read back what a run wrote."""
    recover(Path(folder))
    return read_data(Results, Path(folder))
