"""The `[maintenance]` table of a scenario. docs/maintenance.md explains each key."""

from typing import Annotated, Any, Literal, get_args

from pydantic import Field, model_validator

from northsea_p2h.common.cache import file_sha256
from northsea_p2h.common.settings import NonNegative, Positive, Settings
from northsea_p2h.common.text import require_file
from northsea_p2h.scenario.layers import File, Filter, Layer, OneOrMany, OptionTable, Places

PART = "vessels"
Fleet = Literal["fossil", "carbon_price", "hydrogen_offshore", "hydrogen_port"]
Season = Literal["winter", "spring", "summer", "autumn"]
FLEETS: tuple[Fleet, ...] = get_args(Fleet)
SEASONS: tuple[Season, ...] = get_args(Season)
"""Of three months each. Winter starts in December in the north, and in June in the south."""


class Failure(Settings):
    """One row of a failure table."""

    vessel: str
    per_turbine_year: Annotated[float, Field(ge=0, le=100)]
    repair_h: Annotated[float, Field(ge=0, le=2000)]
    parts_eur: NonNegative
    technicians: Annotated[float, Field(ge=0, le=200)]


class WeatherSeries(Settings):
    """A year or more of wind and waves at one place."""

    path: File
    height_m: Positive | None = None
    wind_column: str | None = None
    wave_column: str | None = None
    keep_zeros: bool = False
    licence: str | None = None
    credit: str | None = None


class Waves(Layer):
    """A raster of the long-term mean of significant wave height, in a season or in the year."""

    season: Season | None = None
    unit: str | None = None
    """The unit of length, where the file states none or a wrong one."""


class PowerPrices(Settings):
    """Hourly prices of electricity in €/MWh."""

    path: File
    column: str | None = None
    timezone: str | None = None
    layer: str | None = None
    """The sheet of a workbook."""
    where: Filter = {}
    where_not: Filter = {}
    licence: str | None = None
    credit: str | None = None


class Maintenance(OptionTable):
    fleet: Fleet | None = None
    coupling: Literal["difference", "replace"] | None = None
    years: Annotated[tuple[int, ...], OneOrMany] = ()
    """Those of the option's own maps and tables. By default the run's first and last."""
    ports: Places | None = None
    failures: File | None = None
    series: WeatherSeries | None = None
    waves: Annotated[tuple[Waves, ...], OneOrMany] = ()
    local_wind: bool | None = None
    """Scale the wind to each cell's mean. By default yes, unless there is a `series`."""
    power_prices: PowerPrices | None = None

    @model_validator(mode="after")
    def _whole_year(self) -> "Maintenance":
        given = {layer.season for layer in self.waves}
        if given and None not in given and (missing := [s for s in SEASONS if s not in given]):
            raise ValueError(
                f"waves: no layer for {', '.join(missing)}. Give all four seasons, or add the "
                "yearly mean as a layer without `season`."
            )
        return self

    @property
    def overrides(self) -> dict[str, Any]:
        # Stored results read these files again to be repriced, so their content is pinned.
        keys: dict[str, Any] = {"enabled": True, "fleet": self.fleet, "coupling": self.coupling}
        if self.failures:
            keys["failure_table"] = str(self.failures)
            keys["failure_table_sha256"] = file_sha256(require_file(self.failures))
        if self.series:
            keys |= {
                f"weather.series.{k}": v for k, v in self.series.model_dump(mode="json").items()
            }
            keys["weather.series_sha256"] = file_sha256(require_file(self.series.path))
        return {f"parts.{PART}.{key}": value for key, value in keys.items() if value is not None}
