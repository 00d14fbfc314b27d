"""Every single map in a dataset, with its name and its colour scale."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

import numpy as np
import xarray as xr

from northsea_p2h.analysis.curves import configurations_for
from northsea_p2h.analysis.differences import cheapest_map
from northsea_p2h.common.parallel import parallel_map
from northsea_p2h.study.run_data import RunData


@dataclass(frozen=True)
class OutputMap:
    """One (y, x) slice of a variable."""

    variable: str
    """Without a configuration in it: `lcoe` for every electricity chain."""
    configuration: str | None
    year: int | None
    data: xr.DataArray

    @property
    def name(self) -> str:
        """The stem of its GeoTIFF."""
        return "_".join(str(s) for s in (self.variable, self.configuration, self.year) if s)

    @property
    def group(self) -> str:
        """`inputs`, `fields`, `exclusions`, `layout`, `costs`, `cheapest`, or an option's name."""
        return str(self.data.attrs["group"])

    @property
    def title(self) -> str:
        words = self.data.attrs["long_name"], self.configuration, self.year
        return ", ".join(str(word) for word in words if word)

    @cached_property
    def sample(self) -> np.ndarray:
        """Enough of its known values to choose a colour scale."""
        values = self.data.values
        step = 1 + int((values.size / 400_000) ** 0.5) if values.size > 1_000_000 else 1
        values = values[::step, ::step]
        return _thinned(values if values.dtype.kind == "f" else values[values >= 0])


def rasters(dataset: xr.Dataset) -> Iterator[OutputMap]:
    """Leaves out the slices that an option didn't compute."""
    for name, variable in dataset.data_vars.items():
        dims = [dim for dim in ("configuration", "year") if dim in variable.dims]
        for labels in product(*(variable[dim].values.tolist() for dim in dims)):
            at = dict(zip(dims, labels, strict=True))
            data = variable.sel(at)
            if variable.attrs["group"] == "costs" or not np.isnan(data.values).all():
                configuration = at.get("configuration", variable.attrs.get("chain"))
                quantity = variable.attrs.get("quantity", name)
                yield OutputMap(quantity, configuration, at.get("year"), data)


def written_maps(run: RunData) -> list[OutputMap]:
    """What the GeoTIFFs, the report and the QGIS project show. Yields are left to results.nc."""
    names = [
        name for name, data in run.dataset.data_vars.items() if data.attrs["group"] != "yields"
    ]
    return [*rasters(run.dataset[names]), *_cheapest(run)]


def _cheapest(run: RunData) -> Iterator[OutputMap]:
    model = run.assumptions.model()
    for made, variable in (("hydrogen", "cheapest"), ("electricity", "cheapest_electricity")):
        # The configuration `cheapest` is itself the better of the others.
        names = [name for name in configurations_for(run, made) if name != "cheapest"]
        titles = "\n".join(" ".join((model.configurations[n].title or n).split()) for n in names)
        years = run.years if len(names) > 1 else ()
        found = parallel_map(partial(cheapest_map, run, among=names), years)
        for year, maps in zip(years, found, strict=True):
            data = maps["cheapest"].assign_attrs(
                long_name=f"Cheapest configuration for {made}",
                units="1",
                group="cheapest",
                flag_titles=titles,
            )
            yield OutputMap(variable, None, year, data)


def colour_limits(maps: Iterable[np.ndarray], diverging: bool = False) -> tuple[float, float]:
    """One scale for several maps, which a few extreme cells can't flatten."""
    sample = np.concatenate([_thinned(np.asarray(values)) for values in maps])
    if sample.size == 0:
        return 0.0, 1.0
    low, high = map(float, np.percentile(sample, [0.5, 98]))
    if diverging:
        reach = max(abs(low), abs(high)) or float(np.abs(sample).max()) or 1.0
        return -reach, reach
    if high <= low:
        low, high = float(sample.min()), float(sample.max())
    margin = 0 if high > low else max(abs(low) * 0.05, 0.01)
    return low - margin, high + margin


def _thinned(values: np.ndarray) -> np.ndarray:
    known = values[np.isfinite(values)]
    return known[:: 1 + known.size // 50_000].copy()
