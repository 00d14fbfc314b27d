"""Which layers the project holds, in which groups, and how each is drawn."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import geopandas as gpd
import numpy as np
import pandas as pd

from northsea_p2h.output import colours, legends
from northsea_p2h.output.columns import BY_ROW, Cases, describe
from northsea_p2h.output.headline import headline_of, opening_configuration
from northsea_p2h.output.legends import Scale, heading
from northsea_p2h.output.quotes import basis
from northsea_p2h.output.rasters import OutputMap
from northsea_p2h.output.wording import unit_label
from northsea_p2h.study.run_data import RunData

_STOPS = 17
_SYMBOLS = {"Point": "marker", "LineString": "line", "Polygon": "fill"}
_NO_FILL = {"style": "no"}
_OWN_LAYERS: dict[str, tuple[bool, dict[str, object]]] = {
    "projects": (True, {**_NO_FILL, "outline_color": "#e8590c", "outline_width": 0.4}),
    "project_routes": (False, {"line_color": "#e8590c", "line_width": 0.2}),
    "landing_points": (True, {"color": "#ffffff", "outline_color": "#1b2733", "size": 2}),
    "platforms": (False, {"name": "square", "color": "#1b2733", "size": 1.1}),
    "export_routes": (False, {"line_color": "#b3262e", "line_width": 0.2}),
    "clusters": (True, {**_NO_FILL, "outline_color": "60,70,80,200", "outline_width": 0.1}),
    "land": (True, {"color": colours.LAND, "outline_color": colours.COAST, "outline_width": 0.1}),
    "borders": (True, {**_NO_FILL, "outline_color": "#44505c", "outline_width": 0.25}),
}
"""Whether each is shown at first, and its symbol. The first is drawn on top."""


@dataclass(frozen=True)
class QgisLayer:
    name: str
    source: str
    renderer: str
    """`ramp` or `classes` for a raster; `marker`, `line`, `fill` or `table` for features."""
    shown: bool = False
    colours: Sequence[tuple[float, str, str]] = ()
    """A raster's values, each with its label and colour."""
    unit: str = ""
    opacity: float = 1
    geometry: str = "No geometry"
    symbol: Mapping[str, object] = field(default_factory=dict)
    label_field: str = ""
    aliases: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_raster(self) -> bool:
        return self.renderer in ("ramp", "classes")

    @property
    def id(self) -> str:
        # QGIS replaces ids of ten characters or fewer, and wants no punctuation in them.
        digest = hashlib.sha256(self.source.encode()).hexdigest()[:12]
        return re.sub(r"\W+", "_", self.source, flags=re.ASCII).strip("_") + "_" + digest


@dataclass(frozen=True)
class Group:
    name: str
    children: Sequence["Group | QgisLayer"]
    shown: bool = True
    one_at_a_time: bool = False
    """Opaque maps would hide each other, so ticking one unticks the rest."""

    def layers(self) -> Iterator[QgisLayer]:
        for child in self.children:
            yield from child.layers() if isinstance(child, Group) else [child]


def layer_tree(run: RunData, written: Sequence[OutputMap]) -> Group:
    """From the top of the drawing order down. Opens on the map of the headline."""
    maps: dict[str, list[OutputMap]] = {}
    for raster in written:
        maps.setdefault(raster.group, []).append(raster)
    titles, opening = legends.configuration_titles(run), opening_configuration(run)
    cases = legends.titles_and_units(run)

    def group(name: str, kind: str) -> Group:
        return _maps(name, maps[kind], titles, opening)

    own = {
        name: replace(_own_layer(name, run.layers[name]), aliases=_aliases(run.layers[name], cases))
        for name in _OWN_LAYERS
        if name in run.layers
    }
    if headline_of(run).planned:
        own = {"built": _built_clusters(own["clusters"], run.years[-1]), **own}
    backdrop = [own.pop("land"), own.pop("borders")]
    projects = [own.pop(name) for name in ("projects", "project_routes") if name in own]
    others = [kind for kind in maps if kind not in legends.CORE_GROUPS]
    others += [kind for kind in ("cheapest", "inputs", "layout") if kind in maps]
    table = QgisLayer("Cost breakdown", _in_geopackage("costs"), "table")
    groups = [
        Group("Projects", projects),
        Group("More features", list(_added_layers(run.layers, cases))),
        Group("Clusters and routes", list(own.values())),
        Group("Land and borders", backdrop),
        Group("Exclusions", _exclusions(maps.get("exclusions", [])), shown=False),
        # These lie above the costs, so that ticking one is enough to see it.
        *(group(heading(kind), kind) for kind in others),
        replace(group(f"Costs ({basis(run)})", "costs"), shown=True),
        Group("Tables", [replace(table, aliases=_aliases(run.costs, cases))]),
    ]
    return Group("", [group for group in groups if group.children])


def _built_clusters(clusters: QgisLayer, year: int) -> QgisLayer:
    symbol = {**_NO_FILL, "outline_color": "#000000", "outline_width": 0.35}
    source = f'{clusters.source}|subset="built" = 1'
    return replace(clusters, name=f"Built clusters, {year}", source=source, symbol=symbol)


def _aliases(table: pd.DataFrame, cases: Cases) -> dict[str, str]:
    described = {str(name): describe(str(name), cases) for name in table if name != "geometry"}
    return {
        name: f"{meaning} ({unit})" if unit not in ("", BY_ROW) else meaning
        for name, (meaning, unit) in described.items()
    }


def _maps(name: str, maps: Sequence[OutputMap], titles: Mapping[str, str], opening: str) -> Group:
    years: dict[int | None, list[QgisLayer]] = {}
    first: dict[int | None, int] = {}
    for raster, scale in zip(maps, legends.scales(maps, by_year=True), strict=True):
        layers = years.setdefault(raster.year, [])
        if raster.configuration == opening:
            first.setdefault(raster.year, len(layers))
        layers.append(_map_layer(raster, scale, titles))
    children: list[Group | QgisLayer] = [*years.pop(None, [])]
    children += [_choice(str(y), years[y], first.get(y, 0)) for y in sorted(years, key=str)]
    return _choice(name, children, -1 if years else 0)


def _choice(name: str, children: Sequence[Group | QgisLayer], first: int) -> Group:
    ticked = [replace(child, shown=child is children[first]) for child in children]
    return Group(name, ticked, shown=False, one_at_a_time=True)


def _map_layer(raster: OutputMap, scale: Scale, titles: Mapping[str, str]) -> QgisLayer:
    source, unit = _geotiff(raster), unit_label(raster.data.attrs["units"])
    quantity = raster.variable.upper() if raster.group == "costs" else raster.data.long_name
    words = quantity, titles.get(raster.configuration or ""), raster.year
    name = ", ".join(str(word) for word in words if word) + (f" ({unit})" if unit else "")
    if raster.group == "layout":
        name = heading(raster.variable).replace(" id", " number")
    if raster.variable == "eligible":
        return QgisLayer(name, source, "classes", colours=[(1, raster.data.long_name, "#2a788e")])
    if classes := legends.classes(raster):
        return QgisLayer(name, source, "classes", colours=classes)
    values = np.linspace(scale.low, scale.high, _STOPS).tolist()
    stops = zip(values, colours.ramp(scale.kind, _STOPS), strict=True)
    return QgisLayer(
        name, source, "ramp", colours=[(v, f"{v:.4g}", c) for v, c in stops], unit=unit
    )


def _exclusions(maps: Sequence[OutputMap]) -> list[QgisLayer]:
    colour_of = colours.class_colours(raster.name for raster in maps)
    return [
        QgisLayer(
            heading(raster.variable),
            _geotiff(raster),
            "classes",
            shown=True,
            colours=[(1, "Excluded", colour_of[raster.name])],
            opacity=0.7,
        )
        for raster in maps
    ]


def _own_layer(name: str, features: gpd.GeoDataFrame) -> QgisLayer:
    (shown, symbol), geometry = _OWN_LAYERS[name], [*_geometries(features), "Polygon"][0]
    layer = QgisLayer(heading(name), _in_geopackage(name), _SYMBOLS[geometry], shown, symbol=symbol)
    return replace(layer, geometry=geometry, label_field="name" if "name" in features else "")


def _added_layers(layers: Mapping[str, gpd.GeoDataFrame], cases: Cases) -> Iterator[QgisLayer]:
    """A QGIS layer draws one kind of shape, so a layer of mixed shapes is opened once for each."""
    for name, colour in colours.class_colours(n for n in layers if n not in _OWN_LAYERS).items():
        symbols: dict[str, dict[str, object]] = {
            "Point": {"color": colour, "outline_color": "#ffffff", "size": 2},
            "LineString": {"line_color": colour, "line_width": 0.45},
            "Polygon": {"style": "b_diagonal", "color": colour, "outline_color": colour},
        }
        kinds = _geometries(layers[name])
        for kind in kinds or ["Point"]:
            source = _in_geopackage(name) + ("" if len(kinds) == 1 else f"|geometrytype={kind}")
            drawn = QgisLayer(heading(name), source, _SYMBOLS[kind], symbol=symbols[kind])
            yield replace(drawn, geometry=kind, shown=True, aliases=_aliases(layers[name], cases))


def _geometries(features: gpd.GeoDataFrame) -> list[str]:
    present = {kind.removeprefix("Multi") for kind in features.geom_type.dropna()}
    return [kind for kind in _SYMBOLS if kind in present]


def _geotiff(raster: OutputMap) -> str:
    return f"./geotiff/{raster.name}.tif"


def _in_geopackage(name: str) -> str:
    return f"./clusters.gpkg|layername={name}"
