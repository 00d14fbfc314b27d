"""A site hour by hour, for notebooks and scripts."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from northsea_p2h.assumptions import Assumptions, firming
from northsea_p2h.assumptions.overrides import assumptions_of, note_overrides
from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.html import summary_html
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.text import write_json
from northsea_p2h.common.units import HOURS_PER_YEAR
from northsea_p2h.output.tables import write_csv
from northsea_p2h.scenario import Scenario, resolve_scenario
from northsea_p2h.tasks.simulate import operation
from northsea_p2h.tasks.simulate.site_inputs import SiteInputs, fill_from_maps
from northsea_p2h.tasks.simulate.weather import Series, hub_wind, metered_share

if TYPE_CHECKING:
    from northsea_p2h.output.figures.style import Figure, Target


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """What `simulate` found. docs/hourly-operation.md describes each key and column.

    Attributes
    ----------
    summary : dict
        Sizes, outputs and costs.
    hourly : pandas.DataFrame
        The plant with its cavern, by the hour since its start.
    breakdown : pandas.DataFrame
        The cost of a kg by component, `as_produced` and `firm`.
    """

    summary: dict[str, Any]
    hourly: pd.DataFrame
    breakdown: pd.DataFrame

    def __repr__(self) -> str:
        return (
            "<Simulation of {configuration}, {year}: {cost:.2f} {unit} as produced, "
            "{firm_cost:.2f} firm>".format_map(self.summary)
        )

    def _repr_html_(self) -> str:
        facts = "{configuration}, {year}; {assumptions}. {source}.".format_map(self.summary)
        parts = pd.concat([self.breakdown, self.breakdown.sum().to_frame("total").T])
        tables = {f"Cost in {self.summary['unit']}": parts.reset_index(names="component")}
        hint = "Figures: .plot_output(), .plot_duration() and .plot_storage()"
        return summary_html("Simulation", facts, tables, self.summary["warnings"], hint)

    def plot_output(self, first_day: int = 0, days: int = 28, *, ax: "Target" = None) -> "Figure":
        """Where the power goes, and the hydrogen against the baseload."""
        from northsea_p2h.tasks.simulate import plots  # matplotlib is slow to import

        if first_day < 0 or days < 1 or first_day * 24 >= len(self.hourly):
            raise InputError(f"Choose days from 0 to {len(self.hourly) // 24 - 1}.")
        hours = self.hourly.iloc[first_day * 24 : (first_day + days) * 24]
        return plots.output(hours, self.summary, ax)

    def plot_duration(self, *, ax: "Target" = None) -> "Figure":
        """The hours of a mean year, from the highest power to the lowest."""
        from northsea_p2h.tasks.simulate import plots

        return plots.duration(self.hourly, self.summary, ax)

    def plot_storage(self, *, ax: "Target" = None) -> "Figure":
        """The hydrogen in the cavern over all years."""
        from northsea_p2h.tasks.simulate import plots

        return plots.storage(self.hourly, self.summary, ax)

    def save(self, out: str | Path) -> None:
        """Write simulation.json, hourly.csv and the three plots into a folder."""
        from northsea_p2h.output.figures.style import save

        folder = Path(out)
        write_csv(self.hourly.round(3).reset_index(), folder / "hourly.csv")
        for name in ("output", "duration", "storage"):
            save(getattr(self, f"plot_{name}")(), folder / f"{name}.png")
        write_json(self.summary, folder / "simulation.json")


def simulate(
    configuration: str | None = None,
    *,
    series: str | Path | Mapping[str, Any] | None = None,
    scenario: Scenario | str | Path | None = None,
    lon: float | None = None,
    lat: float | None = None,
    depth_m: float | None = None,
    distance_km: float | None = None,
    capacity_factor: float | None = None,
    mean_speed_m_s: float | None = None,
    year: int | None = None,
    assumptions: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> Simulation:
    """Run one full cluster hour by hour, over the set's `finance.horizon_years`.

    Parameters
    ----------
    configuration : str, optional
        One that makes hydrogen. By default the scenario's first, or "in_turbine".
    series : path or mapping, optional
        A file of wind or metered power, or a mapping of `path` and any of `column`, `height_m`,
        `unit`, `timezone`, `keep_zeros` and `rated_mw`. By default the scenario's hourly wind, or
        else the built-in series.
    scenario : Scenario or path, optional
        By default the North Sea on the built-in data.
    lon, lat : float, optional
        A place in degrees, where the scenario's maps give the depth, distance and mean wind.
    depth_m, distance_km : float, optional
        The depth, and the length of the export route.
    capacity_factor, mean_speed_m_s : float, optional
        The wind is scaled to this gross capacity factor, or to this mean at the hub.
    year : int, optional
        The year of the prices. By default the first.
    assumptions : str or path, optional
        A built-in set or a set's file.
    overrides : mapping, optional
        Other values for assumptions, by dotted keys.

    Returns
    -------
    Simulation

    Examples
    --------
    >>> found = p2h.simulate("onshore", depth_m=25, distance_km=100, capacity_factor=0.55)
    >>> found.summary["firm_cost"] > found.summary["cost"]
    True
    """
    scenario = resolve_scenario(scenario, assumptions=assumptions, overrides=overrides)
    chosen, notes = assumptions_of(scenario.changed(years=(), configurations=())), Notes()
    model = chosen.model(min(scenario.years, default=None) if year is None else year)
    configuration = _hydrogen_configuration(chosen, configuration, scenario)
    note_overrides(chosen, scenario.overrides, [configuration], notes, hourly=True)
    chain, horizon = model.chain(configuration), model.finance.horizon_years
    file = None if series is None else Series.given(series)
    place = SiteInputs(lon, lat, depth_m, distance_km, capacity_factor, mean_speed_m_s)
    if None in (file, depth_m, distance_km):  # else the maps have nothing to add
        place = fill_from_maps(place, scenario, chosen, notes)
    if file is not None and file.rated_mw is not None:
        if capacity_factor or mean_speed_m_s:
            raise InputError("Metered power can't be scaled. Give no capacity factor or speed.")
        record, source = metered_share(file, notes), f"Your metered power {file.path.name}"
        farm, speed_m_s = (
            operation.SimulatedFarm.metered(model, chain, place, record.to_numpy()),
            None,
        )
    else:
        record, source = hub_wind(file, place, scenario, model, notes)
        farm = operation.SimulatedFarm.in_wind(model, chain, place, record.to_numpy())
        speed_m_s = float(record.mean())
    if len(record) > (horizon + 1) * HOURS_PER_YEAR:
        notes.warn(f"Only the first {horizon} years are run. Raise finance.horizon_years for more.")
    loose = operation.operate(farm.sized(chain), firming.as_produced(chain), horizon)
    steady = firming.firm(model, configuration)
    firm, storage, firm_costs = operation.operate_firm(loose, steady, horizon)
    costs = {"as_produced": loose.costs(), "firm": firm_costs}
    parts = {
        name: {component: cost.item() for component, cost in each.cluster_breakdown().items()}
        for name, each in costs.items()
    }
    summary = {
        "configuration": configuration,
        "year": model.year,
        "assumptions": chosen.label,
        "source": source,
        "weather": f"{record.index[0]:%Y-%m-%d} to {record.index[-1]:%Y-%m-%d}",
        "years": horizon,
        "depth_m": place.depth_m,
        "distance_km": place.distance_km,
        "mean_speed_m_s": speed_m_s,
        **operation.figures(firm, storage),
        "hydrogen_t": loose.yearly_kg / 1000,
        "distribution_hydrogen_t": loose.expected.cluster_output.item() / 1000,
        "firm_hydrogen_t": storage.baseload * HOURS_PER_YEAR / 1000,
        "cost": costs["as_produced"].cluster_cost.item(),
        "firm_cost": firm_costs.cluster_cost.item(),
        "unit": firm_costs.unit,
        "breakdown": parts["as_produced"],
        "firm_breakdown": parts["firm"],
        "notes": [remark for remark in notes.remarks if remark not in notes.warnings],
        "warnings": notes.warnings,
    }
    breakdown = pd.DataFrame(parts, index=pd.Index(parts["firm"], name="component")).fillna(0)
    return Simulation(summary, operation.hourly_table(firm, storage), breakdown)


def _hydrogen_configuration(chosen: Assumptions, wanted: str | None, scenario: Scenario) -> str:
    model = chosen.model()
    able = model.configurations_for("hydrogen")
    if wanted is not None:
        chosen.chosen_configurations([wanted])
    liked = [wanted] if wanted else [*scenario.configurations, "in_turbine", *able]
    if found := [name for name in liked if name in able]:
        return found[0]
    raise InputError(
        f"'{liked[0]}' makes no hydrogen. In {chosen.name} these do: {listing(able) or 'none'}."
    )
