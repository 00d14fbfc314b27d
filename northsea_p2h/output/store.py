"""The files that hold a run's results, written and read back."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
import pyogrio

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.text import write_json
from northsea_p2h.output import tables
from northsea_p2h.output.headline import headline_of
from northsea_p2h.output.quotes import sea_state, stamps
from northsea_p2h.output.results_nc import read_maps
from northsea_p2h.scenario import check_format
from northsea_p2h.study.run_data import STAMPS, RunData

T = TypeVar("T")

PROVENANCE = "provenance.json"
_STAMPED = [*STAMPS, "currency", "currency_per_eur", "wake_model", "sea_state"]


def write_tables(run: RunData, folder: Path) -> None:
    """The CSV and JSON files."""
    states = {year: sea_state(run, year) for year in run.years}
    named = {f"tables/{name}": table for name, table in run.tables.items()}
    named |= {"supply_curves": run.supply_curves, "tables/headline": headline_of(run).table()}
    for name, table in named.items():
        table = table.assign(**stamps(run))
        if "year" in table:
            table["sea_state"] = table["year"].map(states)
        tables.write_csv(table, folder / f"{name}.csv")
    write_json(run.summary, folder / "summary.json")
    types = {name: tables.column_types(table) for name, table in run.tables.items()}
    contents = {"layers": list(run.layers), "tables": list(run.tables), "column_types": types}
    write_json({**run.provenance, **contents}, folder / PROVENANCE)


def read_data(folder: Path) -> RunData:
    if not (folder / PROVENANCE).is_file():
        raise InputError(f"{folder}: holds no {PROVENANCE}. Give the output folder of a run.")
    provenance = _read(folder / PROVENANCE, read_json)
    check_format(provenance, folder / PROVENANCE)
    if provenance.get("program") != "northsea-p2h":
        raise InputError(f"{folder}: holds another program's files. Give the folder of a run.")

    def layer(name: str) -> Any:
        return _read(folder / "clusters.gpkg", lambda path: pyogrio.read_dataframe(path, name))

    types = provenance.pop("column_types", {})

    def table(name: str) -> pd.DataFrame:
        file = folder / "tables" / f"{name}.csv"
        found = _read(file, lambda path: tables.read_csv(path, types.get(name)))
        return found.drop(columns=_STAMPED, errors="ignore")

    return RunData(
        dataset=_read(folder / "results.nc", read_maps),
        costs=layer("costs"),
        layers={name: layer(name) for name in provenance.pop("layers")},
        tables={name: table(name) for name in provenance.pop("tables")},
        summary=_read(folder / "summary.json", read_json),
        provenance={key: value for key, value in provenance.items() if key != "files"},
    )


def read_json(path: Path) -> dict[str, Any]:
    return dict(json.loads(path.read_text(encoding="utf-8-sig")))


def _read(path: Path, reader: Callable[[Path], T]) -> T:
    try:
        return reader(path)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"{path}: is missing or damaged ({error}). Restore it, or run the scenario again."
        ) from error


def write_geopackage(run: RunData, folder: Path) -> None:
    path, about = folder / "clusters.gpkg", {key: str(v) for key, v in stamps(run).items()}
    # Version 1.2 opens without warnings in older QGIS and ArcGIS.
    options = {"dataset_options": {"VERSION": "1.2"}, "layer_metadata": about}
    try:
        for name, layer in {**run.layers, "costs": run.costs}.items():
            pyogrio.write_dataframe(layer, path, name, driver="GPKG", **options)
            if pyogrio.read_info(path, name)["features"] != len(layer):
                raise OSError(f"{path.name}: the layer '{name}' was cut short")
    except RuntimeError as error:  # the base of pyogrio's errors
        raise OSError(f"{path.name}: {error}") from error
