"""The methods of `Results` that say how much is to be had."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import pandas as pd

from northsea_p2h.analysis import curves, demand, losses
from northsea_p2h.analysis.curves import By, Exclusions
from northsea_p2h.analysis.demand import Demands
from northsea_p2h.options.wakes import planning
from northsea_p2h.study.run_data import RunData


class SupplyMethods(ABC):
    """Supply curves, and what they mean for demands and exclusions."""

    @property
    @abstractmethod
    def data(self) -> RunData: ...

    def supply_curve(
        self,
        configuration: str | None = None,
        year: int | None = None,
        *,
        exclusions: Exclusions = "all",
        reserve_gw: float = 0,
        landing_limits: bool = True,
    ) -> pd.DataFrame:
        """The sea's clusters, in the order in which they are built.

        Parameters
        ----------
        configuration : str, optional
            By default the cheapest hydrogen that can be built most widely.
        year : int, optional
            By default the run's last.
        exclusions : str or sequence of str
            "all", "none", or some of the run's. Clusters are then searched anew.
        reserve_gw : float
            Set aside the clusters with the cheapest electricity, until they hold so much.
        landing_limits : bool
            False lifts the run's limits on what can land, if it has any.

        Returns
        -------
        pandas.DataFrame
            Each cluster's `cost`, `unit`, `capacity_gw`, `energy_twh` and `cumulative_twh`. Under
            regional wakes `cost` is marginal and `energy_twh` is the net gain: `own_twh` less the
            `taken_twh` of others. `owner_cost` leaves out what is taken.

        Examples
        --------
        >>> results.supply_curve("in_turbine", 2030)["cost"].is_monotonic_increasing
        True
        """
        return curves.supply_curve(
            self.data,
            configuration,
            year,
            exclusions=exclusions,
            reserve_gw=reserve_gw,
            landing_limits=landing_limits,
        )

    def country_supply_curves(
        self,
        configuration: str | None = None,
        year: int | None = None,
        *,
        by: By = "location",
        exclusions: Exclusions = "all",
    ) -> pd.DataFrame:
        """A supply curve for each country.

        Parameters
        ----------
        configuration : str, optional
            By default the cheapest hydrogen that can be built most widely.
        year : int, optional
            By default the run's last.
        by : {"location", "delivery"}
            Count each cell for the country that it lies in, or price every cluster of the sea with
            an export line to that country.
        exclusions : str or sequence of str
            "all", "none", or some of the run's. Clusters are then searched anew.

        Returns
        -------
        pandas.DataFrame
            The columns of `supply_curve`, and `country`. By delivery, each curve holds the same
            sea, so don't add them.

        Examples
        --------
        >>> sorted(set(results.country_supply_curves()["country"]))
        ['DE', 'DK', 'NL']
        """
        return curves.country_supply_curves(
            self.data, configuration, year, by=by, exclusions=exclusions
        )

    def exclusion_losses(
        self, configuration: str | None = None, year: int | None = None, *, replan: bool = True
    ) -> pd.DataFrame:
        """Capacity, yield and cost under no exclusion, each of the run's alone, and all of them.

        Parameters
        ----------
        configuration : str, optional
            By default the cheapest hydrogen that can be built most widely.
        year : int, optional
            By default the run's last.
        replan : bool
            Search the clusters anew for each exclusion. False is quicker, but leaves out the cost
            of broken-up clusters.

        Returns
        -------
        pandas.DataFrame
            A row for each `exclusion` and `country`, where "all" is the whole sea. Exclusions
            overlap, so their losses don't add up. `cost_rise` is how much dearer the energy that is
            left is than the cheapest such amount with no exclusions.

        Examples
        --------
        >>> results.exclusion_losses().query("country == 'all'")["exclusion"].tolist()
        ['none', 'wind_farms', 'all']
        """
        return losses.exclusion_losses(self.data, configuration, year, replan=replan)

    def national_potential(
        self, configuration: str | None = None, year: int | None = None, *, demands: Demands = None
    ) -> pd.DataFrame:
        """What each country's waters yield, with and without exclusions, against its demand.

        Parameters
        ----------
        configuration : str, optional
            By default the cheapest hydrogen that can be built most widely.
        year : int, optional
            By default the run's last.
        demands : float, mapping, pandas.DataFrame or path, optional
            TWh a year: one number, numbers by name, a table or its file. By default the run's.

        Returns
        -------
        pandas.DataFrame
            `capacity_gw`, `potential_twh`, `unrestricted_twh`, `demand_twh`, and `coverage`, which
            is the potential over the demand.

        Examples
        --------
        >>> potential_twh = results.national_potential().set_index("country")["potential_twh"]
        """
        return demand.national_potential(self.data, configuration, year, demands=demands)

    def demand_costs(
        self,
        demands: Demands = None,
        year: int | None = None,
        *,
        configuration: str | None = None,
        reserve_gw: float = 0,
        exclusions: Exclusions = "all",
        by: By = "location",
    ) -> pd.DataFrame:
        """The range of costs at which the cheapest clusters meet each demand, taken alone.

        Parameters
        ----------
        demands : float, mapping, pandas.DataFrame or path, optional
            TWh a year: one number, numbers by name, a table or its file. By default the run's.
        year : int, optional
            By default the run's last.
        configuration : str, optional
            By default each hydrogen configuration.
        reserve_gw : float
            Set aside the clusters with the cheapest electricity, until they hold so much.
        exclusions : str or sequence of str
            "all", "none", or some of the run's. Clusters are then searched anew.
        by : {"location", "delivery"}
            Count each cell for the country that it lies in, or price every cluster of the sea with
            an export line to that country.

        Returns
        -------
        pandas.DataFrame
            For each demand and configuration, `capacity_gw` and `min_cost` to `marginal_cost`. A
            demand beyond the potential has `met` false, a `shortfall_twh` and no costs.

        Examples
        --------
        >>> results.demand_costs(100, 2030, configuration="offshore")["met"].tolist()
        [True]
        """
        return demand.demand_costs(
            self.data,
            demands,
            year,
            configuration=configuration,
            reserve_gw=reserve_gw,
            exclusions=exclusions,
            by=by,
        )

    def wind_taken(self, year: int | None = None, *, built_gw: float | None = None) -> pd.DataFrame:
        """Who takes how much wind from whom, by country. It needs a run with regional wakes.

        Parameters
        ----------
        year : int, optional
            By default the run's last.
        built_gw : float, optional
            By default the run's own; where that is 0, all that can be built.

        Returns
        -------
        pandas.DataFrame
            `taken_twh` a year at the turbines, and its `taken_share` of the loser's gross energy,
            for each `loser_country` and `taker_country`. `loser` and `taker` are "new farms" or
            "other farms". A farm's loss is shared by the density that it feels from each taker, so
            the rows add up to the whole loss. What other farms take from each other is left out.

        Examples
        --------
        >>> box = p2h.Scenario(grid={"bounds": (6.5, 54.4, 7.0, 54.7)})
        >>> taken = p2h.run(box, years=2030, wakes="regional", built_gw="all").wind_taken()
        >>> sorted(set(taken["loser"]))
        ['new farms', 'other farms']
        """
        return planning.wind_taken(self.data.study, self.data.year(year), built_gw)

    def density_tradeoff(
        self,
        configuration: str | None = None,
        year: int | None = None,
        *,
        densities_mw_km2: Sequence[float] | None = None,
        built_gw: float | None = None,
    ) -> pd.DataFrame:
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
            The area is that of so many GW at the run's own density. By default as in the run;
            where that is 0, all that can be built.

        Returns
        -------
        pandas.DataFrame
            `capacity_gw`, `wake_loss`, `energy_twh` and `mean_cost` for each
            `power_density_mw_km2`. Routes stay as they are, whatever the landing limits.

        Examples
        --------
        >>> box = p2h.Scenario(grid={"bounds": (6.5, 54.4, 7.0, 54.7)})
        >>> table = p2h.run(box, years=2030, wakes="regional").density_tradeoff("hvdc")
        >>> table["wake_loss"].is_monotonic_increasing
        True
        """
        study = self.data.study
        case = self.data.case(configuration or planning.usual_configuration(study), year)
        return planning.density_tradeoff(study, *case, densities_mw_km2, built_gw)
