"""Cost maps and supply curves for hydrogen and electricity from offshore wind.

The names in `__all__` are the public API. Every submodule is private.
"""

from importlib import import_module
from typing import Any

from northsea_p2h._version import __version__ as __version__

# Loaded on first use, so that the command line starts at once.
_HOMES = {
    "InputError": "common.errors",
    "Results": "results",
    "Scenario": "scenario",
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
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
