"""`results.plot`, and its charts."""

from collections.abc import Sequence

from northsea_p2h.analysis.curves import By
from northsea_p2h.analysis.demand import Demands
from northsea_p2h.analysis.hypothetical import NEAR_SHORE
from northsea_p2h.output.figures import costs, headline, potential, supply, wakes
from northsea_p2h.output.figures import sites as site_figures
from northsea_p2h.output.figures.style import Figure, Target
from northsea_p2h.output.headline import with_headline
from northsea_p2h.results.map_plots import MapPlots


class Plots(MapPlots):
    """The figures of a run, as `Results.plot` gives them.

    Each method returns a `matplotlib.figure.Figure`, which shows in Jupyter and has `savefig`.

    Examples
    --------
    >>> results.plot.cost_map("in_turbine", 2030).savefig("map.png", dpi=50)
    """

    def cost_breakdown(self, *, ax: Target = None) -> Figure:
        """The sea's mean cost by component, for each configuration and year.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return costs.cost_breakdown(self._run, ax=ax)

    def cost_distribution(self, *, ax: Target = None) -> Figure:
        """The spread of the clusters' costs, for each configuration and year.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return costs.cost_distribution(self._run, ax=ax)

    def uncertainty_drivers(self, year: int | None = None, *, ax: Target = None) -> Figure:
        """The inputs that explain most of each configuration's variance in cost.

        Parameters
        ----------
        year : int, optional
            By default the run's last.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return costs.uncertainty_drivers(self._run, year, ax=ax)

    def supply_curves(self, year: int | None = None, *, ax: Target = None) -> Figure:
        """Every configuration's supply curve in one year, with the demands.

        Parameters
        ----------
        year : int, optional
            By default the run's last.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return supply.supply_curves(self._run, year, ax=ax)

    def supply_curves_by_year(self, *, ax: Target = None) -> Figure:
        """Each configuration's supply curve in every year.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return supply.supply_curves_by_year(self._run, ax=ax)

    def country_supply_curves(
        self,
        configuration: str | None = None,
        year: int | None = None,
        *,
        by: By | None = None,
        ax: Target = None,
    ) -> Figure:
        """Each country's supply curve by "location", by "delivery", or by default both.

        Parameters
        ----------
        configuration : str, optional
            By default the cheapest hydrogen that can be built most widely.
        year : int, optional
            By default the run's last.
        by : {"location", "delivery"}, optional
            As in `Results.country_supply_curves`. By default both.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return supply.country_supply_curves(self._run, configuration, year, by=by, ax=ax)

    def exclusion_curves(self, year: int | None = None, *, ax: Target = None) -> Figure:
        """Supply curves with the run's exclusions and with none.

        Parameters
        ----------
        year : int, optional
            By default the run's last.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return supply.exclusion_curves(self._run, year, ax=ax)

    def exclusion_losses(
        self,
        configuration: str | None = None,
        year: int | None = None,
        *,
        replan: bool = True,
        ax: Target = None,
    ) -> Figure:
        """The capacity, yield and cost lost to each exclusion and to all, by country.

        Parameters
        ----------
        configuration : str, optional
            By default the cheapest hydrogen that can be built most widely.
        year : int, optional
            By default the run's last.
        replan : bool
            Search the clusters anew for each exclusion. False is quicker, but leaves out the cost
            of broken-up clusters.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return potential.exclusion_losses(self._run, configuration, year, replan=replan, ax=ax)

    def national_potential(
        self,
        configuration: str | None = None,
        year: int | None = None,
        *,
        demands: Demands = None,
        ax: Target = None,
    ) -> Figure:
        """What each country's waters yield, against its demand.

        Parameters
        ----------
        configuration : str, optional
            By default the cheapest hydrogen that can be built most widely.
        year : int, optional
            By default the run's last.
        demands : float, mapping, pandas.DataFrame or path, optional
            TWh a year: one number, numbers by name, a table or its file. By default the run's.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return potential.national_potential(self._run, configuration, year, demands=demands, ax=ax)

    def demand_costs(
        self,
        demands: Demands = None,
        year: int | None = None,
        *,
        reserve_gw: float = 0,
        ax: Target = None,
    ) -> Figure:
        """The range of costs to meet each demand: with no exclusions, the run's, and a reserve too.

        Parameters
        ----------
        demands : float, mapping, pandas.DataFrame or path, optional
            TWh a year: one number, numbers by name, a table or its file. By default the run's.
        year : int, optional
            By default the run's last.
        reserve_gw : float
            Set aside the clusters with the cheapest electricity, until they hold so much.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return potential.demand_costs(self._run, demands, year, reserve_gw=reserve_gw, ax=ax)

    def wind_taken(
        self, year: int | None = None, *, built_gw: float | None = None, ax: Target = None
    ) -> Figure:
        """Who takes how much wind from whom, by country. It needs a run with regional wakes.

        Parameters
        ----------
        year : int, optional
            By default the run's last.
        built_gw : float, optional
            As in `Results.wind_taken`.
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default on a new figure.
        """
        return wakes.wind_taken(self._run, year, built_gw=built_gw, ax=ax)

    def density_tradeoff(
        self,
        configuration: str | None = None,
        year: int | None = None,
        *,
        densities_mw_km2: Sequence[float] | None = None,
        built_gw: float | None = None,
        ax: Target = None,
    ) -> Figure:
        """Energy and cost of the built area at other power densities. It needs regional wakes.

        Parameters
        ----------
        configuration : str, optional
            By default the set's electricity, if the run has it, and else the run's first.
        year : int, optional
            By default the run's last.
        densities_mw_km2 : sequence of float, optional
            By default 2 to 12 MW/km², and the run's own.
        built_gw : float, optional
            As in `Results.density_tradeoff`.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return wakes.density_tradeoff(
            self._run,
            configuration,
            year,
            densities_mw_km2=densities_mw_km2,
            built_gw=built_gw,
            ax=ax,
        )

    def site_contours(
        self, year: int | None = None, *, capacity_factor: float = NEAR_SHORE[2], ax: Target = None
    ) -> Figure:
        """A full cluster's cost by depth and distance.

        Parameters
        ----------
        year : int, optional
            By default the run's last.
        capacity_factor : float
            Gross capacity factor, from 0 to 1.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return site_figures.site_contours(self._run, year, capacity_factor=capacity_factor, ax=ax)

    def site_breakdown(
        self,
        depth_m: float = NEAR_SHORE[0],
        distance_km: float = NEAR_SHORE[1],
        capacity_factor: float = NEAR_SHORE[2],
        *,
        ax: Target = None,
    ) -> Figure:
        """A full cluster's cost by component, for each configuration and year.

        Parameters
        ----------
        depth_m : float
            Water depth in m.
        distance_km : float
            Distance to the landing point in km.
        capacity_factor : float
            Gross capacity factor, from 0 to 1.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return site_figures.site_breakdown(self._run, depth_m, distance_km, capacity_factor, ax=ax)

    def site_trends(self, *sites: tuple[float, float, float], ax: Target = None) -> Figure:
        """Cost, investment and yield over the years, at up to four sites.

        Parameters
        ----------
        *sites : tuple of float
            Up to four, each a depth in m, a distance in km and a gross capacity factor. By default
            one near the shore and one far out.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return site_figures.site_trends(self._run, *sites, ax=ax)

    def foundation_costs(
        self, year: int | None = None, *, distance_km: float = NEAR_SHORE[1], ax: Target = None
    ) -> Figure:
        """Fixed against floating turbines by depth: in one year, or by default the first and last.

        Parameters
        ----------
        year : int, optional
            By default the run's first and last.
        distance_km : float
            Distance to the landing point in km.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return site_figures.foundation_costs(self._run, year, distance_km=distance_km, ax=ax)

    def benchmarks(self, *, ax: Target = None) -> Figure:
        """The run's mean costs beside auction prices and published estimates.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return headline.benchmarks(with_headline(self._run), ax=ax)

    def projects(
        self, configuration: str | None = None, year: int | None = None, *, ax: Target = None
    ) -> Figure:
        """The thirty cheapest projects, in order.

        Parameters
        ----------
        configuration : str, optional
            By default the headline's for electricity, with that for hydrogen beside it.
        year : int, optional
            By default the run's last.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return headline.projects(self._run, configuration, year, ax=ax)

    def power_curve(self, *, ax: Target = None) -> Figure:
        """The turbine's power by wind speed.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or a sequence of them, optional
            Where to draw. By default on a new figure.
        """
        return site_figures.power_curve(self._run, ax=ax)

    def __repr__(self) -> str:
        return f"<Figures: {', '.join(name for name in dir(self) if name[0] != '_')}>"
