"""Oil and gas pipelines and platforms, with their attributes under one set of names.

What a file doesn't say stays missing: NaN for numbers and "" for text.
"""

import re
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Floats
from northsea_p2h.data.gis.placement import Bounds
from northsea_p2h.data.gis.vectors import field, numbers, optional_field, read_vector
from northsea_p2h.data.tables import plain_name
from northsea_p2h.data.tables.timestamps import year_in
from northsea_p2h.data.units import LENGTH
from northsea_p2h.scenario.reuse import Assets, Pipelines, Platforms

# Plain names first, then those of EMODnet, OSPAR and the Norwegian Offshore Directorate.
_USUAL = {
    "name": ("name", "pipe_name", "pipname", "pplName", "facname", "fclName"),
    "status": ("status", "current_status", "current_st", "curphase", "pplCurrentPhase", "fclPhase"),
    "cessation": ("cessation_year", "cessation", "fclDateShutdown"),
    "medium": ("medium", "fluid", "pplMedium"),
    "diameter": (
        *("diameter_in", "diameter_mm", "diameter_m", "size_in"),
        *("dimension", "pplDimension", "diameter"),
    ),
    "wall": ("wall_mm",),
    "grade": ("grade",),
    "built": ("built", "year"),
    "substructure": ("substructure", "category", "fackind", "fclKind"),
    "weight": ("substructure_t", "weight_sub"),
}
_DIAMETERS_IN = (2, 64)
_SUBSTRUCTURES = {
    "subsea": "subsea|template|onshore|landfall|loading",
    "floating": r"float|\bfpso|\bfs[ou]\b|semi.?sub|\btlp\b|\bspar\b",
    "concrete": r"concrete|condeep|doris|gravity|\bc?gbs\b",
    "steel": "steel|jacket|monotower",
}
"""The first pattern that a description holds decides."""
_UNKNOWN = ("", "na", "n/a", "nan", "none", "null", "unknown", "-", "0")


def read_pipelines(layer: Pipelines, crs: str, notes: Notes, window: Bounds) -> gpd.GeoDataFrame:
    features = read_vector(layer, crs, notes, window)
    is_line = shapely.get_dimensions(features.geometry.to_numpy()) == 1
    if not is_line.any():
        raise InputError(f"{layer.path}: holds no lines. Give the pipelines as lines.")
    if not is_line.all():
        notes.warn(f"{(~is_line).sum()} features are no lines, and are left out.")
    source = _Source(features[is_line], layer, notes)
    table = {
        **source.shared(),
        "medium": source.text("medium"),
        "diameter_in": _diameters_in(source, layer, notes),
        "wall_mm": source.positive("wall"),
        "grade": source.text("grade"),
        "built": source.year("built"),
    }
    return gpd.GeoDataFrame(table, geometry=source.features.geometry.to_numpy(), crs=crs)


def read_platforms(layer: Platforms, crs: str, notes: Notes, window: Bounds) -> gpd.GeoDataFrame:
    source = _Source(read_vector(layer, crs, notes, window), layer, notes)
    described = source.text("substructure")
    kinds = [
        next((k for k, words in _SUBSTRUCTURES.items() if re.search(words, text.lower())), "")
        for text in described
    ]
    if unread := sorted({t for t, kind in zip(described, kinds, strict=True) if t and not kind}):
        notes.remark(f"These name no known substructure, and count as missing: {listing(unread)}.")
    table = {**source.shared(), "substructure": kinds, "substructure_t": source.positive("weight")}
    points = source.features.representative_point().to_numpy()
    return gpd.GeoDataFrame(table, geometry=points, crs=crs)


@dataclass(frozen=True)
class _Source:
    features: gpd.GeoDataFrame
    layer: Assets
    notes: Notes

    def column(self, attribute: str) -> str | None:
        if chosen := getattr(self.layer, f"{attribute}_field"):
            return field(self.features, chosen, self.layer.path)
        usual = _USUAL[attribute]
        return optional_field(self.features, *usual, *(name.lower() for name in usual))

    def shared(self) -> dict[str, object]:
        names = {"name": self.text("name"), "status": self.text("status")}
        return {**names, "cessation_year": self.year("cessation")}

    def text(self, attribute: str) -> list[str]:
        if (column := self.column(attribute)) is None:
            return [""] * len(self.features)
        words = ("" if pd.isna(v) else " ".join(str(v).split()) for v in self.features[column])
        return ["" if word.lower() in _UNKNOWN else word for word in words]

    def positive(self, attribute: str) -> Floats:
        """Registers write 0 or a negative number for what they don't know."""
        if (column := self.column(attribute)) is None:
            return np.full(len(self.features), np.nan)
        values = numbers(self.features, column, self.layer.path)
        return np.where(values > 0, values, np.nan)

    def year(self, attribute: str) -> Floats:
        # Two digits stand for a year since the first North Sea pipes, or up to a late cessation.
        earliest = 1960 if attribute == "built" else 1980
        texts = self.text(attribute)
        years = np.array([year_in(text, earliest) for text in texts], float)
        if unread := sorted({t for t, y in zip(texts, years, strict=True) if t and np.isnan(y)}):
            self.notes.remark(f"These name no year, and count as missing: {listing(unread, 5)}.")
        return years


def _diameters_in(source: _Source, layer: Pipelines, notes: Notes) -> Floats:
    if (column := source.column("diameter")) is None:
        fields = listing(source.features.columns.drop("geometry"), 40) or "none"
        raise InputError(
            f"{layer.path}: no field is known to hold the diameter. Its fields are: {fields}. "
            "Name one with `diameter_field`."
        )
    name = plain_name(column)
    unit = layer.diameter_unit or ("in" if name.endswith("dimension") else name.split("_")[-1])
    if (metres := LENGTH.find(unit)) is None:
        raise InputError(
            f"{layer.path}: the unit of '{column}' is unknown. Give diameter_unit = 'in', 'mm' "
            "or 'm'."
        )
    inches = source.positive("diameter") * metres / LENGTH.factor("in", layer.path)
    low, high = _DIAMETERS_IN
    odd = (inches < low) | (inches > high)
    if odd.sum() > np.isfinite(inches).sum() / 2:
        raise InputError(
            f"{layer.path}: read in '{unit}', most of '{column}' lies outside {low} to {high} "
            "inches. Give the right `diameter_unit`."
        )
    if (too_wide := inches > high).any():
        notes.warn(f"{too_wide.sum()} diameters are above {high} inches, and count as missing.")
    return np.where(too_wide, np.nan, inches.round(3))
