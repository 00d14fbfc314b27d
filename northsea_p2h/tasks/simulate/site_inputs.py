"""The site of a simulation."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats
from northsea_p2h.scenario import Scenario

_USUAL_DEPTH_M, _USUAL_DISTANCE_KM = 30.0, 100.0


@dataclass(frozen=True)
class SiteInputs:
    """What is known of a site. The scenario's maps fill in the rest."""

    lon: float | None = None
    lat: float | None = None
    depth_m: float | None = None
    distance_km: float | None = None
    capacity_factor: float | None = None
    mean_speed_m_s: float | None = None
    map_speed_m_s: float | None = None
    extra: Mapping[str, Floats] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if (self.lon is None) != (self.lat is None):
            raise InputError("Give both the longitude and the latitude, or neither.")
        if self.capacity_factor is not None and self.mean_speed_m_s is not None:
            raise InputError("Give a capacity factor or a mean speed, not both.")
        if self.mean_speed_m_s is not None and not 2 <= self.mean_speed_m_s <= 20:
            raise InputError(f"A mean speed of {self.mean_speed_m_s:g} m/s: give 2 to 20 m/s.")
        if self.capacity_factor is not None and not 0.01 <= self.capacity_factor <= 1:
            raise InputError(f"A capacity factor of {self.capacity_factor:g}: give 0.01 to 1.")


def fill_from_maps(
    place: SiteInputs, scenario: Scenario, chosen: Assumptions, notes: Notes
) -> SiteInputs:
    """With the depth, distance and wind of the scenario's maps, if it has coordinates."""
    depth_m, distance_km = place.depth_m, place.distance_km
    if place.lon is None or place.lat is None:
        if depth_m is None:
            notes.remark(f"No depth or place was given, so {_USUAL_DEPTH_M:g} m is assumed.")
        if distance_km is None:
            notes.remark(
                f"No distance or place was given, so {_USUAL_DISTANCE_KM:g} km is assumed."
            )
        return replace(
            place,
            depth_m=_USUAL_DEPTH_M if depth_m is None else depth_m,
            distance_km=_USUAL_DISTANCE_KM if distance_km is None else distance_km,
        )
    from northsea_p2h.tasks.map_site import read_site  # the GIS libraries are slow to import

    unexcluded = scenario.changed(apply_exclusions="none")
    found = read_site(place.lon, place.lat, unexcluded, chosen, distance_km)
    return replace(
        place,
        depth_m=found.depth_m if depth_m is None else depth_m,
        distance_km=found.distance_km,
        map_speed_m_s=found.mean_speed_m_s,
        extra=found.extra,
    )
