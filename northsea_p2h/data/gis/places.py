"""Landing points and ports."""

import geopandas as gpd

from northsea_p2h.common.notes import Notes
from northsea_p2h.data.countries import UNKNOWN, country_codes
from northsea_p2h.data.gis.placement import Bounds
from northsea_p2h.data.gis.vectors import field, optional_field, read_vector
from northsea_p2h.scenario.layers import Places

COUNTRY_FIELDS = ("country", "country_code", "iso", "iso_ter1", "iso2", "iso3", "territory1")


def read_places(layer: Places, crs: str, notes: Notes, window_deg: Bounds) -> gpd.GeoDataFrame:
    """Points with a `name` and a `country`, which is UNKNOWN where the file gives none."""
    features = read_vector(layer, crs, notes, window_deg).explode(ignore_index=True)

    def column(chosen: str | None, *usual: str) -> str | None:
        return field(features, chosen, layer.path) if chosen else optional_field(features, *usual)

    name = column(layer.name_field, "name", "main_port_name", "port_name", "port")
    country = column(layer.country_field, *COUNTRY_FIELDS)
    if country is None:
        notes.remark(f"No country_field: all count for the country {UNKNOWN}.")
    if (features.geom_type != "Point").any():
        notes.remark("Lines and polygons are taken at a point inside them.")
    return gpd.GeoDataFrame(
        {
            "name": features[name].fillna("").astype(str)
            if name
            else (features.index + 1).map(str),
            "country": country_codes(features[country], notes.warn) if country else UNKNOWN,
        },
        geometry=features.representative_point(),
        crs=crs,
    )
