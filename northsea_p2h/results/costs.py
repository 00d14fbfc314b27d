"""The methods of `Results` that say what a place costs."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import pandas as pd
import xarray as xr

from northsea_p2h.analysis import breakdown, coproduction, differences, hypothetical, points
from northsea_p2h.analysis.differences import Quantity
from northsea_p2h.analysis.hypothetical import NEAR_SHORE, Numbers
from northsea_p2h.study.run_data import RunData


class CostMethods(ABC):
    """Maps of cost, their components and their differences."""

    @property
    @abstractmethod
    def data(self) -> RunData: ...

    def cost_map(self, configuration: str, year: int | None = None) -> xr.DataArray:
        """Each cell's levelized cost.

        Parameters
        ----------
        configuration : str
            A configuration of the run.
        year : int, optional
            By default the run's last.

        Returns
        -------
        xarray.DataArray
            In €/kg of hydrogen or €/MWh of electricity, on (y, x).

        Examples
        --------
        >>> results.cost_map("in_turbine", 2030).attrs["units"]
        'EUR/kg'
        """
        return self.data.cost_map(configuration, year)

    def at(
        self, lon: points.Degrees | points.Points, lat: points.Degrees | None = None
    ) -> pd.DataFrame:
        """What the maps hold at one point, or at each of a table of them.

        Parameters
        ----------
        lon : float, sequence of float, table or path
            Degrees east. Or else, without `lat`, the points: a DataFrame with the columns `lon`
            and `lat`, a GeoDataFrame in any CRS, or a file.
        lat : float or sequence of float, optional
            Degrees north.

        Returns
        -------
        pandas.DataFrame
            A row for each point, with the table's own columns, `country`, `depth_m`,
            `wind_speed_m_s`, `capacity_factor`, `distance_km`, `cluster_id`, `excluded_by`, and
            the cell's costs as `lcoh_<configuration>_<year>` or `lcoe_…`. They are NaN in an
            exclusion. With regional wakes, it has `wake_loss_<year>` too.

        Raises
        ------
        InputError
            If a point is on land or off the map.

        Examples
        --------
        >>> results.at(7.0, 54.8)["country"].item()
        'DE'
        """
        return points.values_at(self.data, lon, lat)

    def output_map(self, configuration: str, year: int | None = None) -> xr.DataArray:
        """Each cell's yearly output.

        Parameters
        ----------
        configuration : str
            A configuration of the run.
        year : int, optional
            By default the run's last.

        Returns
        -------
        xarray.DataArray
            In tonnes of hydrogen or MWh, on (y, x).

        Examples
        --------
        >>> results.output_map("in_turbine").attrs["units"]
        't/year'
        """
        return self.data.output_map(configuration, year)

    def cost_breakdown(self) -> pd.DataFrame:
        """The sea's mean cost and its components, with clusters weighted by their output.

        Returns
        -------
        pandas.DataFrame
            For each configuration and year, `cost` and each `cost_<component>`, in its `unit`.

        Examples
        --------
        >>> "cost_electrolyser" in results.cost_breakdown()
        True
        """
        return breakdown.cost_breakdown(self.data)

    def cost_distribution(self) -> pd.DataFrame:
        """The spread of the clusters' costs.

        Returns
        -------
        pandas.DataFrame
            For each configuration and year, `min`, `p5` to `p95`, `max` and `mean`. `p25` is the
            cost up to which a quarter of the energy is to be had.

        Examples
        --------
        >>> spread = results.cost_distribution()[["min", "p50", "max"]]
        """
        return breakdown.cost_distribution(self.data)

    def difference_map(
        self,
        configuration: str,
        reference: str,
        year: int | None = None,
        *,
        quantity: Quantity = "cost",
    ) -> xr.DataArray:
        """By how much each cell's cost or yield lies above that of another configuration.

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

        Returns
        -------
        xarray.DataArray
            In percent. Hydrogen meets electricity for each MWh.

        Examples
        --------
        >>> results.difference_map("offshore", "onshore").attrs["units"]
        '%'
        """
        return differences.difference_map(
            self.data, configuration, reference, year, quantity=quantity
        )

    def differences(self, year: int | None = None) -> pd.DataFrame:
        """The range of every `difference_map`, over the cells where both can be built.

        Parameters
        ----------
        year : int, optional
            By default the run's last.

        Returns
        -------
        pandas.DataFrame
            For each pair and quantity, `min_percent`, `median_percent`, `max_percent` and
            `share_lower`.

        Examples
        --------
        >>> in_cost = results.differences(2030).query("quantity == 'cost'")
        """
        return differences.differences(self.data, year)

    def cheapest_map(
        self, year: int | None = None, *, among: Sequence[str] | None = None
    ) -> xr.Dataset:
        """The cheapest configuration in each cell.

        Parameters
        ----------
        year : int, optional
            By default the run's last.
        among : sequence of str, optional
            Configurations of one product. By default the hydrogen ones.

        Returns
        -------
        xarray.Dataset
            `cheapest` counts along its attribute `flag_meanings`, and is −1 where nothing is built.
            `cost` is its cost, and `margin_percent` how much dearer the next one is.

        Examples
        --------
        >>> list(results.cheapest_map(2030))
        ['cheapest', 'cost', 'margin_percent']
        """
        return differences.cheapest_map(self.data, year, among=among)

    def coproduction(
        self, configuration: str, hydrogen_share: float, year: int | None = None
    ) -> xr.Dataset:
        """Maps for farms that make hydrogen from a share of their wind, and send the rest ashore.

        Parameters
        ----------
        configuration : str
            A configuration of the run.
        hydrogen_share : float
            The share of the wind that goes to hydrogen, from 0 to 1.
        year : int, optional
            By default the run's last.

        Returns
        -------
        xarray.Dataset
            `lcote` (€/GJ of both, at the lower heating value), `lcoh`, `lcoe`, the yearly outputs
            and the `efficiency`.

        Examples
        --------
        >>> results.coproduction("offshore", 0.5)["lcote"].attrs["units"]
        'EUR/GJ'
        """
        return coproduction.coproduction(self.data, configuration, hydrogen_share, year)

    def hypothetical_sites(
        self,
        depth_m: Numbers = NEAR_SHORE[0],
        distance_km: Numbers = NEAR_SHORE[1],
        capacity_factor: Numbers = NEAR_SHORE[2],
        *,
        year: int | None = None,
    ) -> pd.DataFrame:
        """Full clusters at every combination of these values, at the run's prices.

        Parameters
        ----------
        depth_m : float or sequence of float
            Water depth in m.
        distance_km : float or sequence of float
            Distance to the landing point in km.
        capacity_factor : float or sequence of float
            Gross capacity factor, from 0 to 1.
        year : int, optional
            By default every year of the run.

        Returns
        -------
        pandas.DataFrame
            The columns of `costs`, for each site, configuration and year. Where a configuration
            can't be built it has no cost.

        Examples
        --------
        >>> sites = results.hypothetical_sites([20, 70], [40, 300], year=2030)
        >>> len(sites.query("unit == 'EUR/MWh'"))
        4
        """
        return hypothetical.hypothetical_sites(
            self.data, depth_m, distance_km, capacity_factor, year=year
        )

    def foundation_costs(
        self, year: int | None = None, *, distance_km: float = NEAR_SHORE[1]
    ) -> pd.DataFrame:
        """The yearly cost of what differs between a fixed and a floating turbine, by depth.

        Parameters
        ----------
        year : int, optional
            By default the run's last.
        distance_km : float
            Distance to the landing point in km.

        Returns
        -------
        pandas.DataFrame
            `fixed_eur_per_kw_year` and `floating_eur_per_kw_year` from 5 to 100 m. A kind that the
            assumptions don't price is NaN.

        Examples
        --------
        >>> by_depth = results.foundation_costs(2030).set_index("depth_m")
        """
        return hypothetical.foundation_costs(self.data, year, distance_km=distance_km)

    def floating_depth_m(
        self, year: int | None = None, *, distance_km: float = NEAR_SHORE[1]
    ) -> float:
        """The depth beyond which a floating turbine is cheaper than a fixed one.

        Parameters
        ----------
        year : int, optional
            By default the run's last.
        distance_km : float
            Distance to the landing point in km.

        Returns
        -------
        float
            In m, or NaN if the two don't cross between 5 and 100 m.

        Examples
        --------
        >>> round(results.floating_depth_m(2050))
        68
        """
        return hypothetical.floating_depth_m(self.data, year, distance_km=distance_km)
