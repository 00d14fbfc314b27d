"""The maps of `results.plot`."""

from collections.abc import Sequence
from dataclasses import dataclass

from northsea_p2h.analysis.differences import Quantity
from northsea_p2h.output.figures import maps
from northsea_p2h.output.figures.style import Figure, Target
from northsea_p2h.study.run_data import RunData


@dataclass(frozen=True, repr=False)
class MapPlots:
    _run: RunData

    def inputs(self, *, ax: Target = None) -> Figure:
        """Depth, wind, capacity factor, and export routes with their landing points.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return maps.inputs(self._run, ax=ax)

    def exclusions(self, *, ax: Target = None) -> Figure:
        """Where each exclusion lies.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return maps.exclusions(self._run, ax=ax)

    def variable_map(self, variable: str, year: int | None = None, *, ax: Target = None) -> Figure:
        """Any variable of `dataset`, with a panel for each configuration that it has.

        Parameters
        ----------
        variable : str
            A variable of `Results.dataset`.
        year : int, optional
            By default the run's last.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return maps.variable_map(self._run, variable, year, ax=ax)

    def cost_map(
        self, configuration: str | None = None, year: int | None = None, *, ax: Target = None
    ) -> Figure:
        """One configuration's cost in each cell.

        Parameters
        ----------
        configuration : str, optional
            By default the cheapest hydrogen that can be built most widely.
        year : int, optional
            By default the run's last.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return maps.cost_map(self._run, configuration, year, ax=ax)

    def cost_maps(self, year: int | None = None, *, ax: Target = None) -> Figure:
        """Every configuration in one year, with one scale for each product.

        Parameters
        ----------
        year : int, optional
            By default the run's last.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return maps.cost_maps(self._run, year, ax=ax)

    def cost_maps_by_year(self, configuration: str | None = None, *, ax: Target = None) -> Figure:
        """One configuration in every year, on one scale.

        Parameters
        ----------
        configuration : str, optional
            By default the cheapest hydrogen that can be built most widely.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return maps.cost_maps_by_year(self._run, configuration, ax=ax)

    def difference_map(
        self,
        configuration: str,
        reference: str,
        year: int | None = None,
        *,
        quantity: Quantity = "cost",
        ax: Target = None,
    ) -> Figure:
        """By how many percent one configuration's "cost" or "yield" lies above another's.

        Parameters
        ----------
        configuration : str
            A configuration of the run.
        reference : str
            The configuration to compare with.
        year : int, optional
            By default the run's last.
        quantity : {"cost", "yield"}
            What to compare.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return maps.difference_map(
            self._run, configuration, reference, year, quantity=quantity, ax=ax
        )

    def differences(self, year: int | None = None, *, ax: Target = None) -> Figure:
        """The difference in cost within each pair of configurations that make the same product.

        Parameters
        ----------
        year : int, optional
            By default the run's last.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return maps.differences(self._run, year, ax=ax)

    def hydrogen_against_electricity(self, year: int | None = None, *, ax: Target = None) -> Figure:
        """Cost and yield of hydrogen against those of electricity (`hvdc` if run), for each MWh.

        Parameters
        ----------
        year : int, optional
            By default the run's last.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return maps.hydrogen_against_electricity(self._run, year, ax=ax)

    def cheapest_map(
        self, year: int | None = None, *, among: Sequence[str] | None = None, ax: Target = None
    ) -> Figure:
        """The cheapest configuration in each cell, and its lead over the next.

        Parameters
        ----------
        year : int, optional
            By default the run's last.
        among : sequence of str, optional
            Configurations of one product. By default the hydrogen ones.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return maps.cheapest_map(self._run, year, among=among, ax=ax)
