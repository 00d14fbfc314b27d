"""Cost maps and supply curves for hydrogen and electricity from offshore wind.

The names in `__all__` are the public API. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from northsea_p2h._version import __version__ as __version__

if TYPE_CHECKING:
    from northsea_p2h.common.errors import InputError
    from northsea_p2h.common.notes import Notes
    from northsea_p2h.data.catalog import list_sources
    from northsea_p2h.data.fetch import fetch_data
    from northsea_p2h.economics.hydraulics import PipelineFlow, pipeline_flow
    from northsea_p2h.pipeline import run
    from northsea_p2h.results import Results, open_results
    from northsea_p2h.scenario import Scenario
    from northsea_p2h.tasks.check import check_data
    from northsea_p2h.tasks.compare import Comparison, compare
    from northsea_p2h.tasks.hub import HubResults, hub
    from northsea_p2h.tasks.rank import Ranking, rank
    from northsea_p2h.tasks.sensitivity import Sensitivity, sensitivity
    from northsea_p2h.tasks.simulate import Simulation, simulate
    from northsea_p2h.tasks.site import SiteCost, site
    from northsea_p2h.validation import validate
    from northsea_p2h.wind.hourly import wind_climate
    from northsea_p2h.wind.shear import Shear
    from northsea_p2h.wind.turbine import Turbine

__all__ = [
    "Comparison",
    "HubResults",
    "InputError",
    "Notes",
    "PipelineFlow",
    "Ranking",
    "Results",
    "Scenario",
    "Sensitivity",
    "Shear",
    "Simulation",
    "SiteCost",
    "Turbine",
    "check_data",
    "compare",
    "fetch_data",
    "hub",
    "list_sources",
    "open_results",
    "pipeline_flow",
    "rank",
    "run",
    "sensitivity",
    "simulate",
    "site",
    "validate",
    "wind_climate",
]

# Each is loaded on first use, so that a command imports only what it needs.
_HOMES = {
    "Comparison": "tasks.compare",
    "HubResults": "tasks.hub",
    "InputError": "common.errors",
    "Notes": "common.notes",
    "PipelineFlow": "economics.hydraulics",
    "Ranking": "tasks.rank",
    "Results": "results",
    "Scenario": "scenario",
    "Sensitivity": "tasks.sensitivity",
    "Shear": "wind.shear",
    "Simulation": "tasks.simulate",
    "SiteCost": "tasks.site",
    "Turbine": "wind.turbine",
    "check_data": "tasks.check",
    "compare": "tasks.compare",
    "fetch_data": "data.fetch",
    "hub": "tasks.hub",
    "list_sources": "data.catalog",
    "open_results": "results",
    "pipeline_flow": "economics.hydraulics",
    "rank": "tasks.rank",
    "run": "pipeline",
    "sensitivity": "tasks.sensitivity",
    "simulate": "tasks.simulate",
    "site": "tasks.site",
    "validate": "validation",
    "wind_climate": "wind.hourly",
}

if not TYPE_CHECKING:  # hidden from type checkers, which would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
