"""Fewer cells to price, for work that prices the sea a thousand times."""

from dataclasses import dataclass, fields, replace

import numpy as np

from northsea_p2h.common.units import Ints, Mask
from northsea_p2h.economics.sites import ArrayPipes, Cells, Sites

_FINE_TO_M = 100
_DEEP_STEP = 1.1


@dataclass(frozen=True)
class MergedCells:
    """A run of clusters, each with one entry for all its cells of about the same depth."""

    sites: Sites
    cells: Ints
    """Which cells of the whole sea it holds."""
    entry: Ints
    """For each of those, the entry that stands for it."""


def merge_cells(
    sites: Sites, max_fixed_depth_m: float, most_entries: int, only: Mask | None = None
) -> list[MergedCells]:
    """Cells merge within a metre of depth, or a tenth of it beyond 100 m, on one foundation.

    With `only`, the other clusters are left out.
    """
    depth_m = sites.cells.depth_m
    deep = np.log(np.maximum(depth_m / _FINE_TO_M, 1)) / np.log(_DEEP_STEP)
    step = np.ceil(np.minimum(depth_m, _FINE_TO_M) + deep).astype(np.int64)
    kind = 2 * step + (depth_m > max_fixed_depth_m)
    keys, entry, count = np.unique(
        sites.cells.cluster * (kind.max() + 1) + kind, return_inverse=True, return_counts=True
    )
    cluster = keys // (kind.max() + 1)
    factor = np.bincount(entry, sites.cells.capacity_factor) / count
    wake_loss = sites.cells.wake_loss
    if wake_loss is not None:  # weighed by energy, so that each entry loses what its cells do
        lost = np.bincount(entry, wake_loss * sites.cells.capacity_factor) / count
        wake_loss = np.divide(lost, factor, out=np.zeros(factor.shape), where=factor > 0)
    # A mean of equal depths may round to just past them, and so past the limit of a foundation.
    deepest_m = np.zeros(keys.size)
    np.maximum.at(deepest_m, entry, depth_m)
    mean_m = np.minimum(np.bincount(entry, depth_m) / count, deepest_m)
    block_of = (np.cumsum(np.bincount(cluster)) - 1) // most_entries
    found = []
    block_of = block_of if only is None else np.where(only, block_of, -1)
    for number in np.unique(block_of[block_of >= 0]):
        members = np.flatnonzero(block_of == number)
        entries = np.flatnonzero(block_of[cluster] == number)
        cells = np.flatnonzero(block_of[sites.cells.cluster] == number)
        merged = Cells(
            np.searchsorted(members, cluster[entries]),
            mean_m[entries],
            factor[entries],
            count[entries],
        )
        if wake_loss is not None:
            merged = replace(merged, wake_loss=wake_loss[entries])
        found.append(
            MergedCells(
                _part(sites, members, merged), cells, np.searchsorted(entries, entry[cells])
            )
        )
    return found


def _part(sites: Sites, members: Ints, cells: Cells) -> Sites:
    clusters, pipes = sites.clusters, sites.pipes
    arrays = {
        f.name: getattr(clusters, f.name)[members] for f in fields(clusters) if f.name != "extra"
    }
    extra = {name: values[members] for name, values in clusters.extra.items()}
    own = np.isin(pipes.cluster, members)
    return Sites(
        sites.turbine,
        cells,
        replace(clusters, **arrays, extra=extra),
        ArrayPipes(
            np.searchsorted(members, pipes.cluster[own]), pipes.turbines[own], pipes.length_km[own]
        ),
    )
