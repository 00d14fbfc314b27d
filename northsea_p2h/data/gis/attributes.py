"""The attributes of features: finding them, and filtering by them."""

import unicodedata
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.notes import Notes
from northsea_p2h.data import tables
from northsea_p2h.data.tables import labels
from northsea_p2h.data.units import POWER
from northsea_p2h.scenario.layers import Layer

NOTATION = "notation"
"""In `attrs` of features from a table: its delimiter and decimal mark, which say what 1.200 is."""


def field(features: pd.DataFrame, name: str, origin: Path) -> str:
    """The attribute called `name`, whatever its case."""
    fields = [str(column) for column in features.columns if column != "geometry"]
    found = name if name in fields else optional_field(features, name)
    if found is None:
        raise InputError(
            f"{origin}: has no field '{name}'. Its fields are: {listing(fields, 40) or 'none'}. "
            "Name one."
        )
    return found


def optional_field(features: pd.DataFrame, *names: str) -> str | None:
    """The first attribute with one of these names."""
    fields = {tables.squeezed(str(column)): str(column) for column in features.columns}
    return next((fields[n] for n in map(tables.squeezed, names) if n in fields), None)


def numbers(features: pd.DataFrame, column: str, origin: Path) -> np.ndarray:
    """An attribute as numbers, NaN where it is empty."""
    values = features[column]
    if pd.api.types.is_numeric_dtype(values):
        return values.to_numpy(float, na_value=np.nan)
    cells = pd.DataFrame({column: values.fillna("").astype(str).str.strip()})
    delimiter, mark = features.attrs.get(NOTATION, (",", None))
    table = tables.Table(origin, cells.set_axis([0] * len(cells)), (), delimiter, mark)
    return table.numbers(column, gaps=True)


def mw_per_unit(column: str) -> float:
    """Of a capacity, by its name. MW is meant where that states no unit, or a lone W."""
    unit = labels.unit_in(column, POWER) or ""
    return (len(unit) > 1 and POWER.find(unit)) or 1.0


def filtered(features: Any, layer: Layer) -> Any:
    """The features that pass `where` and `where_not`."""
    keep = np.ones(len(features), bool)
    for rules, sense in ((layer.where, True), (layer.where_not, False)):
        for name, wanted in rules.items():
            column = features[field(features, name, layer.path)]
            hits = column.map(_comparable).isin([_comparable(value) for value in wanted])
            keep &= hits.to_numpy(bool) == sense
    return features[keep]


def check_filters(features: pd.DataFrame, layer: Layer, notes: Notes) -> None:
    """On all of a file's features. A value that occurs nowhere may be a misspelling."""
    for key, rules in (("where", layer.where), ("where_not", layer.where_not)):
        for name, wanted in rules.items():
            column = features[field(features, name, layer.path)]
            present, values = set(column.map(_comparable)), sorted(set(map(str, column.dropna())))
            absent = [value for value in wanted if _comparable(value) not in present]
            near = any(isinstance(v, str) and suggest(v, values).startswith("Did") for v in absent)
            message = (
                f"{key} {name} = {listing(absent)} matches nothing. Its values are: "
                f"{listing(values, 30)}."
            )
            # There may be nothing to drop, unless a near miss shows that something was meant.
            if len(absent) == len(wanted) and (key == "where" or near):
                raise InputError(f"{layer.path}: {message} Name one of them.")
            if absent:
                (notes.warn if near or len(absent) == len(wanted) else notes.remark)(message)
    if filtered(features, layer).shape[0] == 0:
        raise InputError(f"{layer.path}: no feature passes all the filters. Loosen one of them.")


def _comparable(value: object) -> str:
    if pd.isna(value) is True:
        return ""
    text = unicodedata.normalize("NFC", str(value)).strip().casefold()
    try:  # shapefiles store truth values as 0 and 1
        return repr(float({"true": "1", "false": "0"}.get(text, text)))
    except ValueError:
        return text
