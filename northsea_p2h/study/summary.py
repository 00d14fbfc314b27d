"""The headline figures of a run, and the record of how it was made."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from northsea_p2h._version import __version__
from northsea_p2h.common.cache import file_sha256, files_sha256
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Mask
from northsea_p2h.scenario import FORMAT_VERSION
from northsea_p2h.scenario.layers import Layer
from northsea_p2h.sea.files import files_of
from northsea_p2h.study.study import Study

_LIBRARIES = ("numpy", "scipy", "numba", "xarray", "rasterio", "shapely", "pyproj", "geopandas")
_SIDECARS = {".shp": (".shx", ".dbf", ".prj", ".cpg"), ".asc": (".prj",)}


def sea_summary(study: Study) -> dict[str, Any]:
    area, assumptions = study.sea.area, study.assumptions
    return {
        "format_version": FORMAT_VERSION,
        "name": study.scenario.name,
        "assumptions": assumptions.name,
        "price_year": assumptions.price_year,
        "prices": assumptions.model().finance.prices,
        **_capacities(study, area.inside),
        "clusters": int(study.plan.platforms.size),
        "mean_capacity_factor": float(study.sites.cells.capacity_factor.mean()),
        "countries": {
            name: _capacities(study, area.country == i) for i, name in enumerate(area.countries)
        },
    }


def _capacities(study: Study, region: Mask) -> dict[str, Any]:
    sea, cell_gw, cells = study.sea, study.turbine.rating_mw / 1000, int(region.sum())
    return {
        "capacity_gw": cells * cell_gw,
        "eligible_capacity_gw": int(sea.eligible[region].sum()) * cell_gw,
        "no_data_gw": int((~sea.has_data[region]).sum()) * cell_gw,
        "excluded_share": {
            n: int(m[region].sum()) / max(cells, 1) for n, m in sea.excluded.items()
        },
    }


def provenance(study: Study, notes: Notes) -> dict[str, Any]:
    scenario = study.scenario.changed(years=study.years, configurations=study.configurations)
    return {
        "format_version": FORMAT_VERSION,
        "program": "northsea-p2h",
        "program_version": __version__,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "libraries": {name: version(name) for name in _LIBRARIES},
        "scenario": scenario.model_dump(mode="json"),
        "assumptions": deepcopy(study.assumptions.tree),
        "turbine": asdict(study.turbine),
        "remarks": notes.remarks,
        "inputs": [row for about in notes.inputs if about.layer for row in _input_rows(about)],
    }


def _input_rows(notes: Notes) -> Iterator[dict[str, Any]]:
    layer: Layer = notes.layer
    paths = files_of(layer)
    for path, digest in zip(paths, files_sha256(paths), strict=True):
        yield {
            "name": notes.name,
            "path": str(path),
            "sha256": digest,
            "sidecars": {file.name: file_sha256(file) for file in _sidecars(path)},
            "licence": layer.licence or "not stated",
            "credit": layer.credit or "not stated",
            **notes.facts,
            "remarks": notes.remarks,
        }


def _sidecars(path: Path) -> list[Path]:
    suffixes = _SIDECARS.get(path.suffix.lower(), ())
    siblings = sorted(path.parent.iterdir()) if suffixes else []
    return [file for file in siblings if file.stem == path.stem and file.suffix.lower() in suffixes]
