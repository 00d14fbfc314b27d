"""Frozen, validated settings. A layer that a scenario leaves out comes from the built-in data."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError, ValidationInfo, field_validator, model_validator

from northsea_p2h.common.errors import InputError, suggest
from northsea_p2h.common.settings import NonNegative, Positive, Settings, explain
from northsea_p2h.common.text import read_toml
from northsea_p2h.common.trees import dotted
from northsea_p2h.scenario.hub import Hub
from northsea_p2h.scenario.layers import (
    Bathymetry,
    Crs,
    Exclusion,
    File,
    Layer,
    OneOrMany,
    OptionTable,
    Places,
    StudyArea,
    Wind,
    beside_scenario,
    or_builtin,
)
from northsea_p2h.scenario.maintenance import Maintenance
from northsea_p2h.scenario.projects import Projects
from northsea_p2h.scenario.reuse import Reuse
from northsea_p2h.scenario.sizing import Sizing
from northsea_p2h.scenario.uncertainty import Uncertainty
from northsea_p2h.scenario.wakes import LandingLimits, Wakes

FORMAT_VERSION: Literal[1] = 1
"""Of scenarios, assumption sets and results alike."""

RESERVE = "electricity_reserve"
OTHER_FARMS = "other_farms"
"""The exclusion that `[[wakes.farms]]` makes, which nothing lifts."""
LIMITS = ("depth_limit", "shore_limit")
_RESERVED_NAMES = ("all", "none", *LIMITS, RESERVE)


def check_format(document: Mapping[str, Any], origin: Path) -> None:
    version = document.get("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise InputError(
            f"{origin}: has format_version {version!r}, and this release reads {FORMAT_VERSION}. "
            "Install a newer northsea-p2h."
        )


class GridSettings(Settings):
    crs: Crs = "EPSG:3035"
    power_density_mw_km2: Positive | None = None
    bounds: tuple[float, float, float, float] | None = None

    @field_validator("bounds")
    @classmethod
    def _ordered(cls, bounds: Any) -> Any:
        if bounds is not None:
            west, south, east, north = bounds
            if not (-180 <= west < min(east, 180) and east < 360 and -90 <= south < north <= 90):
                raise ValueError(
                    "give west, south, east and north in degrees, in that order. Across the date "
                    "line, write 179° W as 181."
                )
        return bounds


class TurbineSettings(Settings):
    name: str | None = None
    """A turbine of the library, or the file of a power curve, which may be given as `path`."""
    hub_height_m: Positive | None = None
    layer: str | None = None
    """The sheet of a workbook that holds the curve."""

    @model_validator(mode="before")
    @classmethod
    def _path_as_name(cls, keys: Any) -> Any:
        if not isinstance(keys, Mapping) or "path" not in keys:
            return keys
        if keys.get("name"):
            raise ValueError("`name` and `path` both choose the turbine. Keep one.")
        return {k: v for k, v in keys.items() if k != "path"} | {"name": str(keys["path"])}

    @model_validator(mode="after")
    def _sheet_of_a_workbook(self) -> "TurbineSettings":
        if self.layer and not (self.name or "").lower().endswith((".xlsx", ".xlsm")):
            raise ValueError("`layer` names a sheet. Give the workbook as `path`, or remove it.")
        return self

    @field_validator("name")
    @classmethod
    def _file(cls, name: str | None, info: ValidationInfo) -> str | None:
        return _name_or_file(name, info)


class Limits(Settings):
    min_depth_m: NonNegative | None = None
    max_depth_m: Positive | None = None
    min_shore_km: NonNegative | None = None
    max_shore_km: Positive | None = None
    electricity_reserve_gw: NonNegative = 0

    @model_validator(mode="after")
    def _ordered(self) -> "Limits":
        for name in ("depth_m", "shore_km"):
            low, high = getattr(self, f"min_{name}"), getattr(self, f"max_{name}")
            if low is not None and high is not None and low >= high:
                raise ValueError(f"min_{name} must be below max_{name}.")
        return self


class Routes(Settings):
    method: Literal["sea", "straight"] = "sea"
    penalties: dict[str, Annotated[float, Field(ge=1, le=50)]] = {}
    """For an exclusion layer, how many km of open sea one km inside it weighs."""
    land_at_home: bool = False
    """Each cluster lies in one country, and exports to a landing point of that country."""

    @model_validator(mode="after")
    def _by_sea(self) -> "Routes":
        if self.penalties and self.method == "straight":
            raise ValueError("straight routes avoid nothing. Remove `penalties` or `method`.")
        return self


class Scenario(Settings):
    """What to compute, and from which files. It is frozen, and checked when it is made.

    Every key is optional, and docs/scenarios.md explains each. A table is given as a mapping. A
    layer is a path, an object in memory such as a GeoDataFrame, or a mapping with either as `path`.

    Examples
    --------
    >>> dutch = p2h.Scenario(assumptions="north-sea-2026", countries="NL")
    >>> dutch.changed(limits={"max_depth_m": 40}).limits.max_depth_m
    40.0
    """

    format_version: Literal[1] = FORMAT_VERSION
    name: str = "North Sea"
    assumptions: str = "fernandes-2020"
    years: Annotated[tuple[int, ...], OneOrMany] = ()
    configurations: Annotated[tuple[str, ...], OneOrMany] = ()
    price_year: int | None = None
    currency: str | None = None
    """Such as "GBP=0.85": the code, and what one euro buys of it."""
    countries: Annotated[tuple[str, ...], OneOrMany] = ()
    """Whose sea to keep of the study area, by code or name. By default all of it."""
    overrides: dict[str, Any] = {}
    grid: GridSettings = GridSettings()
    turbine: TurbineSettings = TurbineSettings()
    study_area: StudyArea | None = None
    land: Layer | None = None
    landing_points: Places | None = None
    wind: Annotated[tuple[Wind, ...], OneOrMany] = ()
    bathymetry: Annotated[tuple[Bathymetry, ...], OneOrMany] = ()
    exclusions: dict[str, Annotated[tuple[Exclusion, ...], OneOrMany]] | None = None
    keep_builtin_exclusions: bool | None = None
    """Whether the built-in wind farms stay excluded. By default only if there are no others."""
    apply_exclusions: Annotated[tuple[str, ...], OneOrMany] = ("all",)
    limits: Limits = Limits()
    routes: Routes = Routes()
    demands: File | None = None
    sizing: Sizing | None = None
    reuse: Reuse | None = None
    maintenance: Maintenance | None = None
    uncertainty: Uncertainty | None = None
    hub: Hub | None = None
    projects: Projects | None = None
    wakes: Wakes | None = None
    landing_limits: LandingLimits | None = None

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise explain(error, "Scenario") from None

    # Else pydantic would validate files through __init__, and lose the folder that they lie in.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    @classmethod
    def from_file(cls, path: str | Path) -> "Scenario":
        """Read a TOML file. Paths in it are relative to the file."""
        path = Path(path)
        document = read_toml(path)
        check_format(document, path)
        return cls.parse({"name": path.stem, **document}, path, folder=path.resolve().parent)

    def changed(self, **changes: Any) -> "Scenario":
        """A copy with other values for top-level keys."""
        return self.parse({**dict(self), **changes}, f"scenario '{self.name}'")

    @property
    def all_overrides(self) -> dict[str, Any]:
        """`overrides`, with the keys of other tables that stand for assumptions."""
        implied = {
            "price_year": self.price_year,
            "currency": self.currency,
            "layout.power_density_mw_km2": self.grid.power_density_mw_km2,
            "wind.turbine": self.turbine.name,
            "wind.turbine_sheet": self.turbine.layer,
            "wind.hub_height_m": self.turbine.hub_height_m,
        }
        overrides = {key: value for key, value in implied.items() if value is not None}
        for _, table in self:
            overrides |= table.overrides if isinstance(table, OptionTable) else {}
        return overrides | self.overrides

    def applied(self, available: list[str]) -> list[str]:
        """The exclusions that are switched on."""
        known = [*available, *([RESERVE] if self.limits.electricity_reserve_gw else [])]
        if self.apply_exclusions in (("all",), ("none",)):
            return known if self.apply_exclusions == ("all",) else []
        for name in self.apply_exclusions:
            if name not in known:
                hint = suggest(name, [*known, "all", "none"])
                raise InputError(f"The scenario has no exclusion '{name}' to apply. {hint}")
        return [name for name in known if name in self.apply_exclusions]

    @field_validator("assumptions")
    @classmethod
    def _file(cls, name: str, info: ValidationInfo) -> str | None:
        return _name_or_file(name, info)

    @field_validator("overrides")
    @classmethod
    def _flat(cls, overrides: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        flat = {k: v.item() if hasattr(v, "item") else v for k, v in dotted(overrides).items()}
        if isinstance(flat.get("wind.turbine"), str):
            flat["wind.turbine"] = _name_or_file(flat["wind.turbine"], info)
        return flat

    @field_validator("countries")
    @classmethod
    def _one_by_one(cls, countries: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name.strip() for names in countries for name in names.split(","))

    @field_validator("study_area", "land", "landing_points", mode="before")
    @classmethod
    def _or_builtin(cls, table: Any, info: ValidationInfo) -> Any:
        return or_builtin(table, str(info.field_name))

    @field_validator("exclusions", mode="before")
    @classmethod
    def _or_builtin_farms(cls, tables: Any) -> Any:
        if isinstance(tables, Mapping) and "wind_farms" in tables:
            return {**tables, "wind_farms": or_builtin(tables["wind_farms"], "wind_farms")}
        return tables

    @field_validator("exclusions")
    @classmethod
    def _named(cls, exclusions: Any) -> Any:
        names = list(exclusions or ())
        for name in names:
            # The name becomes a variable and a file name, also where case makes no difference.
            if sum(other.lower() == name.lower() for other in names) > 1:
                raise ValueError(f"two are called '{name}' but for their case. Rename one.")
            if name in _RESERVED_NAMES or not re.fullmatch(r"\w[\w-]*( [\w-]+)*", name):
                raise ValueError(
                    f"'{name}' can't name an exclusion. Use letters, digits, spaces, - and _, and "
                    f"none of: {', '.join(_RESERVED_NAMES)}."
                )
        return exclusions


def resolve_scenario(scenario: Scenario | str | Path | None, **choices: Any) -> Scenario:
    """A scenario, its file or the built-in one, with each choice that isn't None laid over it."""
    if not isinstance(scenario, Scenario):
        scenario = Scenario() if scenario is None else Scenario.from_file(scenario)
    changes = {key: value for key, value in choices.items() if value is not None}
    if "wakes" in changes:  # or the scenario's own [overrides] would outrank the choice
        kept = {key: value for key, value in scenario.overrides.items() if key != "wakes.model"}
        scenario = scenario.changed(overrides=kept)
    keys = {"wakes": "model", "built_gw": "built_gw"}
    if wakes := {key: changes.pop(choice) for choice, key in keys.items() if choice in changes}:
        changes["wakes"] = dict(scenario.wakes or {}) | wakes
    if "projects" in changes:
        changes["projects"] = dict(scenario.projects or {}) | {"path": changes["projects"]}
    if "land_at_home" in changes:
        changes["routes"] = dict(scenario.routes) | {"land_at_home": changes.pop("land_at_home")}
    if "assumptions" in changes:
        changes["assumptions"] = str(changes["assumptions"])
    if "overrides" in changes:
        changes["overrides"] = scenario.overrides | dotted(changes["overrides"])
    if isinstance(names := changes.get("apply_exclusions"), str):
        changes["apply_exclusions"] = [name.strip() for name in names.split(",")]
    return scenario.changed(**changes)


def _name_or_file(name: str | None, info: ValidationInfo) -> str | None:
    return str(beside_scenario(Path(name), info)) if name and Path(name).suffix else name
