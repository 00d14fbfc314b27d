"""The `[reuse]` table of a scenario. docs/pipelines.md explains each key."""

from typing import Annotated, Literal

from pydantic import Field

from northsea_p2h.common.settings import NonNegative, Positive, Share
from northsea_p2h.scenario.layers import Layer, OneOrMany, OptionTable

Substructure = Literal["concrete", "steel", "floating", "subsea"]
Words = Annotated[tuple[str, ...], OneOrMany]


class Assets(Layer):
    name_field: str | None = None
    status_field: str | None = None
    cessation_field: str | None = None


class Pipelines(Assets):
    medium_field: str | None = None
    diameter_field: str | None = None
    diameter_unit: Literal["in", "mm", "m"] | None = None
    wall_field: str | None = None
    grade_field: str | None = None
    built_field: str | None = None


class Platforms(Assets):
    substructure_field: str | None = None
    weight_field: str | None = None


class Reuse(OptionTable):
    pipelines: Annotated[tuple[Pipelines, ...], OneOrMany, Field(min_length=1)]
    platforms: Annotated[tuple[Platforms, ...], OneOrMany] = ()
    configuration: str | None = None
    year: int | None = None

    media: Words = ("gas", "natural gas")
    min_diameter_in: NonNegative = 12
    rejected_statuses: Words = (
        *("abandoned", "decommissioned", "dismantled", "removed"),
        *("planned", "proposed", "future", "cancelled"),
    )
    substructures: Annotated[tuple[Substructure, ...], OneOrMany] = ("concrete", "steel")
    min_steel_t: NonNegative = 0
    max_idle_years: NonNegative | None = None
    max_distance_km: Annotated[float, Field(gt=0, le=500)] = 50
    tie_in: Literal["platform", "anywhere"] | None = None
    join_km: Annotated[float, Field(gt=0, le=20)] = 2
    landfall_km: Annotated[float, Field(ge=0, le=50)] = 3

    max_velocity_m_s: Annotated[float, Field(gt=0, le=100)] = 15
    wall_mm: Positive | None = None
    grade: Annotated[str, Field(pattern=r"^X(4[2-9]|[5-9]\d|1[01]\d|120)$")] | None = None
    conversion_share: Share = 0
    upkeep: Literal["booked", "whole"] = "booked"
