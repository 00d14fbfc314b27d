"""The `[wakes]` and `[landing_limits]` tables, of a scenario and of an assumption set."""

from contextlib import suppress
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from northsea_p2h.common.settings import NonNegative, Positive, Settings, Share
from northsea_p2h.common.trees import flattened
from northsea_p2h.scenario.layers import Layer, OneOrMany, OptionTable

SECTORS = 12
WakeModelName = Literal["flat", "regional"]


def _is_amount(value: Any) -> bool:
    is_number = isinstance(value, int | float | np.number) and not isinstance(value, bool)
    return is_number and 0 <= value < np.inf


def _twelve_shares(rose: Any) -> tuple[float, ...]:
    shares = list(rose) if isinstance(rose, list | tuple | np.ndarray) else []
    if len(shares) != SECTORS or not all(map(_is_amount, shares)) or not any(shares):
        raise ValueError(
            f"{rose!r} is no wind rose. Give twelve shares of 0 or more, not all 0: the time that "
            "the wind comes from 0°, 30°, … 330°."
        )
    return tuple(map(float, shares))


def _built_gw(value: Any) -> Any:
    if _is_amount(value):
        return float(value)
    if isinstance(value, dict) and value:
        years = [int(year) for year in value if str(year).isdigit() and 1900 < int(year) < 2300]
        if len(years) == len(value) and all(map(_is_amount, value.values())):
            return dict(sorted(zip(years, map(float, value.values()), strict=True)))
    elif isinstance(value, str):  # as on the command line
        if value.strip().lower() == "all":
            return "all"
        with suppress(ValueError):
            if _is_amount(float(value)):
                return float(value)
    raise ValueError(
        f'{value!r} is no capacity. Give 0 GW or more, "all", or GW by year such as '
        "{ 2030 = 120, 2050 = 300 }."
    )


def _by_whole_name(limits: Any) -> Any:
    """An override's key is cut at every dot, also that of "St. Fergus"."""
    return flattened(limits) if isinstance(limits, dict) else limits


def plain_name(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


Rose = Annotated[tuple[float, ...], BeforeValidator(_twelve_shares)]
Strength = Annotated[float, Field(ge=0, le=5)]
BuiltGw = Annotated[Any, PlainValidator(_built_gw)]
"""A number, "all", or numbers by year."""


class WakeAssumptions(Settings):
    """A set's `[wakes]`. Its values and their sources are in extensions/wakes.toml."""

    source: str = ""
    model: WakeModelName = "flat"
    strength: Strength
    rose: Rose
    near_share: Share
    near_rotors: Positive
    far_km: Annotated[float, Field(ge=1, le=200)]
    von_karman: Positive
    drag_law_a: Positive
    drag_law_b: Positive
    coriolis_per_s: Positive
    roughness_m: Annotated[float, Field(gt=0, le=1)]
    thrust_below_rated: Annotated[float, Field(gt=0, le=1.5)]
    thrust_exponent: Positive


class LandingAssumptions(Settings):
    """A set's `[landing_limits]`, in GW of wind. A country or point with no figure has no limit."""

    source: str = ""
    enabled: bool = True
    country_gw: dict[str, NonNegative] = {}
    point_gw: NonNegative | None = None
    named_point_gw: Annotated[dict[str, NonNegative], BeforeValidator(_by_whole_name)] = {}
    """In place of `point_gw`."""
    factor: NonNegative = 1
    """On the countries' limits."""

    @property
    def applies(self) -> bool:
        given = bool(self.country_gw or self.named_point_gw) or self.point_gw is not None
        return self.enabled and given

    def of_country(self, code: str) -> float:
        return self.country_gw[code] * self.factor if code in self.country_gw else np.inf

    def of_point(self, name: str) -> float:
        named = {plain_name(key): gw for key, gw in self.named_point_gw.items()}
        return named.get(plain_name(name), np.inf if self.point_gw is None else self.point_gw)


class Farms(Layer):
    """Existing or planned wind farms, as polygons."""

    name_field: str | None = None
    capacity_field: str | None = None
    """In MW."""
    density_mw_km2: Annotated[float, Field(gt=0, le=50)] | None = None
    """For the farms that state no capacity."""

    @model_validator(mode="after")
    def _has_capacity(self) -> "Farms":
        if self.capacity_field is None and self.density_mw_km2 is None:
            raise ValueError(
                f"{self.path.name} has no capacity. Give capacity_field, the field that holds "
                "each farm's MW, or density_mw_km2."
            )
        return self


class Wakes(OptionTable):
    """What is left out is the assumption set's."""

    model: WakeModelName | None = None
    built_gw: BuiltGw | None = None
    """By default all that the landing limits allow, and without limits each cluster alone. With
    `countries` it is by default no more than the sum of their own limits."""
    strength: Strength | None = None
    rose: Rose | None = None
    farms: Annotated[tuple[Farms, ...], OneOrMany] | None = None

    @property
    def overrides(self) -> dict[str, Any]:
        rose = None if self.rose is None else list(self.rose)
        given = {"model": self.model, "strength": self.strength, "rose": rose}
        return {f"wakes.{key}": value for key, value in given.items() if value is not None}

    def built_gw_in(self, year: int) -> float | None:
        """Infinite for "all". A table is linear between its years, and level beyond them."""
        if isinstance(self.built_gw, dict):
            return float(np.interp(year, list(self.built_gw), list(self.built_gw.values())))
        return np.inf if self.built_gw == "all" else self.built_gw


class LandingLimits(OptionTable):
    """What is left out is the assumption set's."""

    enabled: bool = True
    country_gw: dict[str, NonNegative] = {}
    point_gw: NonNegative | None = None
    named_point_gw: dict[str, NonNegative] = {}
    factor: NonNegative | None = None

    @property
    def overrides(self) -> dict[str, Any]:
        return flattened(self.model_dump(exclude_none=True), "landing_limits.")
