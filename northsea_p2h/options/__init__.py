"""What a run can add to the plain cost maps. Each module here defines one or both of:

    def fields(scenario, assumptions, sea, notes) -> dict[str, Field]   # more input maps
    def extras(study, notes, scheduler) -> Extras | None                # more results

Both are called in every run, and return nothing where the scenario doesn't ask for them.
"""

import importlib
import pkgutil
from collections.abc import Callable
from typing import Any

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.common.notes import Notes
from northsea_p2h.scenario import Scenario
from northsea_p2h.sea.sea import InputMap, Sea
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study


def fields(
    scenario: Scenario, assumptions: Assumptions, sea: Sea, notes: Notes
) -> dict[str, InputMap]:
    found = (hook(scenario, assumptions, sea, notes) for hook in _hooks("fields").values())
    return {name: field for some in found for name, field in some.items()}


def extras(study: Study, notes: Notes, scheduler: str | None) -> dict[str, OptionResults]:
    found = {name: hook(study, notes, scheduler) for name, hook in _hooks("extras").items()}
    return {name: result for name, result in found.items() if result is not None}


def _hooks(kind: str) -> dict[str, Callable[..., Any]]:
    names = [module.name for module in pkgutil.iter_modules(__path__)]
    modules = {name: importlib.import_module(f"{__name__}.{name}") for name in names}
    return {
        name: getattr(module, kind) for name, module in modules.items() if hasattr(module, kind)
    }
