"""The names and colours that the report and the QGIS project give to a run's maps."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from northsea_p2h.analysis.curves import units_of
from northsea_p2h.output.colours import FOUNDATIONS, class_colours, configuration_colours
from northsea_p2h.output.rasters import OutputMap, colour_limits
from northsea_p2h.output.wording import unit_label
from northsea_p2h.study.dataset import EXCLUDED
from northsea_p2h.study.run_data import RunData

CORE_GROUPS = ("inputs", "exclusions", "layout", "costs", "cheapest", "yields")
_ACRONYM = re.compile(r"\b(hv)?[ad]c\b")
_PERCENTILE = re.compile(r"_p\d\d(?=_|$)")


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    kind: str
    """`sequential`, or `diverging` about zero."""


def scales(maps: Sequence[OutputMap], *, by_year: bool) -> list[Scale]:
    """Each map's scale. The configurations and percentiles of one quantity share it."""
    keys = [(r.group, family(r.variable), r.data.attrs["units"], by_year and r.year) for r in maps]
    members = defaultdict(list)
    for key, raster in zip(keys, maps, strict=True):
        members[key].append(raster)
    shared = {}
    for key, kin in members.items():
        diverging = kin[0].data.attrs.get("scale") == "diverging"
        limits = colour_limits((raster.sample for raster in kin), diverging)
        shared[key] = Scale(*limits, "diverging" if diverging else "sequential")
    return [shared[key] for key in keys]


def family(variable: str) -> str:
    """The same name for each percentile of a quantity."""
    return _PERCENTILE.sub("", variable)


def classes(raster: OutputMap) -> list[tuple[int, str, str]]:
    """The value, name and colour of each class of a map of kinds; else nothing."""
    attrs = raster.data.attrs
    names = str(attrs.get("flag_meanings", "")).split()
    values = np.atleast_1d(attrs.get("flag_values", range(len(names)))).tolist()
    titles, colours = [name.replace("_", " ") for name in names], class_colours(names)
    if raster.group == "cheapest":
        titles, colours = attrs["flag_titles"].split("\n"), configuration_colours(names)
    elif raster.variable == "foundation":
        colours = FOUNDATIONS
    elif raster.variable == "built":
        return [(0, "Not built", "#a9d3ec"), (1, "Built", "#12314a")]
    return [(int(v), t, colours[n]) for v, t, n in zip(values, titles, names, strict=False)]


def configuration_titles(run: RunData) -> dict[str, str]:
    described = run.provenance["assumptions"]["configurations"]
    return {name: described[name].get("title") or name for name in run.configurations}


def titles_and_units(run: RunData) -> dict[str, tuple[str, str]]:
    units = units_of(run)
    return {n: (title, unit_label(units[n])) for n, title in configuration_titles(run).items()}


def heading(key: str) -> str:
    """`excluded_wind_farms` and `wind_farms` become `Wind farms`."""
    words = key.removeprefix(EXCLUDED).replace("_", " ")
    words = _ACRONYM.sub(lambda found: found[0].upper(), words)
    return words[:1].upper() + words[1:]
