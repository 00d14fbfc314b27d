"""The `[projects]` table of a scenario. docs/places.md explains each key."""

from pathlib import Path
from typing import Any

from pydantic import ValidatorFunctionWrapHandler, field_validator

from northsea_p2h.scenario.layers import BUILTIN_FOLDER, BUILTIN_VECTORS, Layer


class Projects(Layer):
    """Polygons, each priced as a wind farm of its own."""

    name_field: str | None = None
    capacity_field: str | None = None
    """In MW. A project with 0 or nothing there has the set's power density."""

    @field_validator("path", mode="wrap")
    @classmethod
    def _or_builtin(cls, given: Any, resolve: ValidatorFunctionWrapHandler) -> Path:
        """`wind_farms` names the built-in farms, unless the user has a folder of that name."""
        path: Path = resolve(given)
        if isinstance(given, str | Path) and str(given) == "wind_farms" and not path.exists():
            return BUILTIN_FOLDER / BUILTIN_VECTORS["wind_farms"]
        return path
