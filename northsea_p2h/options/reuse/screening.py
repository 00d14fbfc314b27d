"""Which pipelines and platforms could serve (Jeleňová 2022, sections 2.2.1, 2.3.1 and 4.2.2)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.units import Ints, Mask
from northsea_p2h.options.reuse.assets import read_pipelines, read_platforms
from northsea_p2h.options.reuse.network import Network, build_network
from northsea_p2h.scenario.reuse import Reuse
from northsea_p2h.sea.faults import reading
from northsea_p2h.sea.sea import Sea

PASSED = "passed"
_MARGIN_DEG = 12
"""A line may land far from the study area."""
_SAME_LINE_M = 500
_MAY_STAY_ABOVE_T = 10_000
"""OSPAR decision 98/3."""
_PIPELINE_KEYS = ("medium", "diameter_in", "status", "cessation_year", "wall_mm", "grade", "built")
_PLATFORM_KEYS = ("status", "cessation_year", "substructure", "substructure_t")


@dataclass(frozen=True)
class Screened:
    """Each asset's `screening` is PASSED or the first rule that it fails."""

    pipelines: gpd.GeoDataFrame
    platforms: gpd.GeoDataFrame | None
    network: Network
    lines: Ints
    """The row in `pipelines` of each line of the network."""
    entries: dict[int, str]
    """The nodes where gas may enter, with the name of the platform or line there."""

    @property
    def summary(self) -> dict[str, Any]:
        layers = {"pipelines": self.pipelines, "platforms": self.platforms}
        return {
            name: {
                "count": len(assets),
                "screening": {k: int(n) for k, n in assets["screening"].value_counts().items()},
                "missing": _missing(assets),
            }
            for name, assets in layers.items()
            if assets is not None
        }


class ReusableAssets(NamedTuple):
    pipelines: gpd.GeoDataFrame
    platforms: gpd.GeoDataFrame | None


def read_assets(settings: Reuse, sea: Sea, notes: Notes) -> ReusableAssets:
    """The pipelines and platforms of all files, with a note of what each file leaves open."""
    if settings.tie_in == "platform" and not settings.platforms:
        raise InputError("reuse.tie_in = 'platform' needs platforms. Add [reuse.platforms].")
    found: dict[str, list[gpd.GeoDataFrame]] = {"pipelines": [], "platforms": []}
    for kind, read in (("pipelines", read_pipelines), ("platforms", read_platforms)):
        for layer in getattr(settings, kind):
            with reading(f"reuse.{kind}", layer, notes) as about:
                assets = read(layer, sea.grid.crs, about, sea.grid.window_deg(_MARGIN_DEG))
                if kind == "pipelines" and settings.media and (assets["medium"] == "").all():
                    raise InputError(
                        f"{layer.path}: no line has a medium. Name its field with `medium_field`, "
                        "or take every line with reuse.media = []."
                    )
                if missing := _missing(assets):
                    counts = listing(f"{key} for {count}" for key, count in missing.items())
                    about.warn(f"Of {len(assets)} {kind}, missing and not guessed: {counts}.")
                found[kind].append(assets.assign(file=len(found[kind]) + 1))
    pipelines, platforms = (pd.concat(f, ignore_index=True) if f else None for f in found.values())
    return ReusableAssets(pipelines, platforms)


def screen(
    assets: ReusableAssets, settings: Reuse, year: int, sea: Sea, hubs: np.ndarray, notes: Notes
) -> Screened:
    """`hubs` are the clusters' platforms. A rule on an attribute that is missing is passed, but
    for the medium and the diameter, without which a line can't be priced."""
    pipelines, platforms = assets.pipelines.copy(), assets.platforms
    media = [medium.casefold() for medium in settings.media]
    rules = {
        "duplicate": pipelines.normalize().to_wkb().duplicated(),
        "medium missing": (pipelines["medium"] == "") & bool(media),
        "medium": ~pipelines["medium"].str.casefold().isin(media) & bool(media),
        "diameter missing": pipelines["diameter_in"].isna(),
        "diameter": pipelines["diameter_in"] < max(settings.min_diameter_in, 2),
        **_timing(pipelines, settings, year),
    }
    if (again := _in_earlier_files(pipelines, _verdicts(rules) == PASSED)).any():
        rules["duplicate"] |= again
        notes.warn(f"reuse: {again.sum()} lines repeat those of an earlier file, and count once.")
    lines = np.flatnonzero(_verdicts(rules) == PASSED)
    stops = np.array([], object) if platforms is None else platforms.geometry.to_numpy()
    shore = np.concatenate([sea.area.land.geometry, sea.landing_points.geometry])
    geometries = pipelines.geometry.to_numpy()[lines]
    network = build_network(geometries, shore, stops, settings.join_km, settings.landfall_km)
    ashore = lines[network.node_line[network.reaches_shore]]
    rules["no way to shore"] = ~pipelines.index.isin(ashore)
    pipelines["screening"] = _verdicts(rules)
    if not ashore.size:
        counts = listing(f"{k} {n}" for k, n in pipelines["screening"].value_counts().items())
        found = listing(sorted(set(pipelines["medium"]) - {""}), 10) or "none"
        notes.warn(f"reuse: no pipeline passes. Failed on: {counts}. The media are: {found}.")

    nodes = np.flatnonzero(network.reaches_shore & ~network.landfall)
    names = pipelines["name"].to_numpy()[lines[network.node_line[nodes]]]
    if platforms is not None:
        reach_m = settings.join_km * 1000 + 1
        stop, node = shapely.STRtree(network.points[nodes]).query(stops, "dwithin", reach_m)
        near = shapely.STRtree(hubs).query(stops, "dwithin", settings.max_distance_km * 1000)[0]
        platforms = _screened_platforms(platforms, settings, year, stop, near)
        if settings.tie_in != "anywhere":
            fit = (platforms["screening"] == PASSED).to_numpy()[stop]
            nodes, names = nodes[node[fit]], platforms["name"].to_numpy()[stop[fit]]
    entries = dict(zip(nodes.tolist(), names.tolist(), strict=True))
    return Screened(pipelines, platforms, network, lines, entries)


def _in_earlier_files(pipelines: gpd.GeoDataFrame, usable: Mask) -> Mask:
    """Two sources draw one line a little apart. Within a file, parallel lines are real."""
    again = np.zeros(len(pipelines), bool)
    file, diameter_in = pipelines["file"].to_numpy(), pipelines["diameter_in"].to_numpy()
    shapes = pipelines.geometry.to_numpy()
    for row in np.flatnonzero(usable & (file > 1)):
        alike = usable & (file < file[row]) & (np.abs(diameter_in - diameter_in[row]) <= 2)
        near = shapes[alike][shapely.dwithin(shapes[alike], shapes[row], _SAME_LINE_M)]
        corridor = shapely.union_all(shapely.buffer(near, _SAME_LINE_M))
        again[row] = shapes[row].intersection(corridor).length > 0.8 * shapes[row].length
    return again


def _screened_platforms(
    platforms: gpd.GeoDataFrame, settings: Reuse, year: int, on_a_line: Ints, near: Ints
) -> gpd.GeoDataFrame:
    kind, weight_t = platforms["substructure"], platforms["substructure_t"]
    rules = {
        "substructure": ~kind.isin([*settings.substructures, ""]),
        "weight": (kind == "steel") & (weight_t < settings.min_steel_t),
        **_timing(platforms, settings, year),
        "no usable pipeline": ~platforms.index.isin(on_a_line),
        "distance": ~platforms.index.isin(near),
    }
    stays = (kind == "concrete") | ((kind == "steel") & (weight_t > _MAY_STAY_ABOVE_T))
    unknown = (kind == "") | ((kind == "steel") & weight_t.isna())
    may_stay = np.select([stays, unknown], ["yes", "unknown"], "no")
    return platforms.assign(may_stay=may_stay, screening=_verdicts(rules))


def _timing(assets: pd.DataFrame, settings: Reuse, year: int) -> dict[str, Mask]:
    words = [word.casefold() for word in settings.rejected_statuses if word]
    ceased = assets["cessation_year"]
    idle_years = np.inf if settings.max_idle_years is None else settings.max_idle_years
    return {
        "status": np.array([any(w in s.casefold() for w in words) for s in assets["status"]]),
        "still producing": (ceased > year).to_numpy(),
        "idle too long": (ceased < year - idle_years).to_numpy(),
    }


def _verdicts(rules: Mapping[str, Any]) -> np.ndarray:
    return np.select([np.asarray(fails, bool) for fails in rules.values()], list(rules), PASSED)


def _missing(assets: pd.DataFrame) -> dict[str, int]:
    columns = assets[list(_PIPELINE_KEYS if "medium" in assets else _PLATFORM_KEYS)]
    counts = (columns.isna() | columns.isin([""])).sum()
    return {str(key): int(count) for key, count in counts.items() if count}
