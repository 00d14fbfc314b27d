"""What a scenario's maps say of one point, for `site` and `simulate`."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.text import reading_inputs
from northsea_p2h.common.units import Floats
from northsea_p2h.layout.routes import Router
from northsea_p2h.options.listed import options_of
from northsea_p2h.pipeline import read_options, read_sea
from northsea_p2h.scenario import Scenario
from northsea_p2h.study.places import cells_at, exclusions_at


@dataclass(frozen=True)
class MapSite:
    depth_m: float
    distance_km: float
    capacity_factor: float
    mean_speed_m_s: float
    weibull_k: float
    country: str
    landing_point: str | None
    excluded_by: list[str]
    extra: Mapping[str, Floats]
    """The options' input maps, as in `Clusters.extra`."""


def read_site(
    lon: float, lat: float, scenario: Scenario, assumptions: Assumptions, distance_km: float | None
) -> MapSite:
    """The values of the point's cell. The route is only searched if no distance is given."""
    notes, landing_point = Notes(), None
    with reading_inputs():
        sea = read_sea(scenario, assumptions, notes)
        cell = cells_at(sea, np.array([lon], float), np.array([lat], float))
        sea = read_options(options_of(scenario, assumptions), sea, notes)
    if distance_km is None:
        route = Router.of(sea, scenario.routes).exports(cell)
        distance_km = route.km.item()
        landing_point = str(sea.landing_points["name"].iloc[route.landing.item()])
    return MapSite(
        depth_m=sea.depth_m.flat[cell].item(),
        distance_km=distance_km,
        capacity_factor=sea.wind.capacity_factor.flat[cell].item(),
        mean_speed_m_s=sea.wind.mean_speed_m_s.flat[cell].item(),
        weibull_k=sea.wind.weibull_k.flat[cell].item(),
        country=sea.area.countries[sea.area.country.flat[cell].item()],
        landing_point=landing_point,
        excluded_by=exclusions_at(sea, cell.item()),
        extra={name: one.values.flat[cell].astype(float) for name, one in sea.fields.items()},
    )
