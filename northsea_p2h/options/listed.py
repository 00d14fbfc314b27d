"""Every option, and those that a run asks for."""

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.options.base import Option
from northsea_p2h.options.demand import DemandOption
from northsea_p2h.options.floating import FloatingOption
from northsea_p2h.options.hub.option import HubOption
from northsea_p2h.options.hydraulics import HydraulicsOption
from northsea_p2h.options.imports import ImportsOption
from northsea_p2h.options.maintenance import MaintenanceOption
from northsea_p2h.options.own_turbine import OwnTurbineOption
from northsea_p2h.options.projects import ProjectsOption
from northsea_p2h.options.reserve import ReserveOption
from northsea_p2h.options.reuse import ReuseOption
from northsea_p2h.options.sizing import SizingOption
from northsea_p2h.options.uncertainty import UncertaintyOption
from northsea_p2h.options.wakes import WakesOption
from northsea_p2h.scenario import Scenario

OPTIONS: tuple[type[Option], ...] = (
    OwnTurbineOption,
    WakesOption,
    ReserveOption,
    ProjectsOption,
    DemandOption,
    FloatingOption,
    HubOption,
    HydraulicsOption,
    ImportsOption,
    MaintenanceOption,
    ReuseOption,
    SizingOption,
    UncertaintyOption,
)
"""In the order in which they adjust a study, and in which their findings are listed."""


def options_of(scenario: Scenario, assumptions: Assumptions) -> list[Option]:
    """The options that this run asks for."""
    every = (kind(scenario, assumptions) for kind in OPTIONS)
    return [option for option in every if option.applies()]
