"""What each cluster would give and cost, at any wake loss and at any landing point."""

from dataclasses import fields, replace

import numpy as np

from northsea_p2h.common.units import Floats, Ints
from northsea_p2h.economics.parts.base import Chain
from northsea_p2h.economics.pricing import Costs, price
from northsea_p2h.economics.sites import ArrayPipes, Cells, Sites
from northsea_p2h.study.build_out.order import Offers

_LOSSES = np.array([0, 0.2, 0.4, 0.6, 0.8])
_USUAL_LOSS = 0.2
"""At which other landing points are compared with the nearest."""
_CLUSTERS_AT_ONCE = 20_000


def offers_of(chain: Chain, sites: Sites, landing: Ints, regional: bool) -> Offers:
    """At each cluster's own landing point. With flat wakes the polynomials are constants."""
    exact = _twh_and_money(price(chain, sites.with_wake_loss(0.0) if regional else sites))
    twh, money = exact[..., None]
    if regional:
        count = sites.wind_mw.size
        copies = merged_copies(sites, np.repeat(np.arange(count), _LOSSES.size))
        priced = price(chain, copies.with_wake_loss(np.tile(_LOSSES, count)))
        twh_at, money_at = _twh_and_money(priced).reshape(2, count, -1)
        for i in range(1, _LOSSES.size):  # a plant may not run at all in so little wind
            stops = np.isnan(twh_at[:, i])
            twh_at[stops, i], money_at[stops, i] = 0, money_at[stops, i - 1]
        # Merged cells miss how costs bend with depth, which no wake changes.
        through = np.linalg.inv(np.vander(_LOSSES)).T
        twh = (twh_at * (twh / twh_at[:, :1])) @ through
        money = (money_at + (money - money_at[:, :1])) @ through
    one = np.ones((landing.size, 1))
    points = landing.astype(np.int64)[:, None]
    return Offers(twh.copy(), money.copy(), sites.wind_mw / 1000, points, one, 0 * one)


def with_landings(
    offers: Offers, chain: Chain, sites: Sites, points: Ints, km: Floats, regional: bool
) -> Offers:
    """With these landing points in each cluster's row, at these distances; infinite for none."""
    km = np.column_stack([sites.clusters.export_km, km])
    found = np.full((2, *km.shape), np.nan)
    rows, columns = np.nonzero(np.isfinite(km) & np.isfinite(offers.twh[:, -1:]))
    for start in range(0, rows.size, _CLUSTERS_AT_ONCE):
        at = rows[start:][:_CLUSTERS_AT_ONCE], columns[start:][:_CLUSTERS_AT_ONCE]
        # Only the export line changes: ships still sail from the nearest landing point.
        copies = merged_copies(sites, at[0])
        copies = replace(copies, clusters=replace(copies.clusters, export_km=km[at]))
        copies = copies.with_wake_loss(_USUAL_LOSS) if regional else copies
        found[:, *at] = _twh_and_money(price(chain, copies))
    twh, money = found
    return offers._replace(
        points=np.ascontiguousarray(points, np.int64),
        twh_factor=twh[:, 1:] / twh[:, :1],
        extra_money=money[:, 1:] - money[:, :1],
    )


def merged_copies(sites: Sites, ids: Ints) -> Sites:
    """These clusters, each with one entry for all its cells. An id may come many times."""
    clusters, pipes, turbines = sites.clusters, sites.pipes, sites.clusters.turbines
    depth_m = sites.total(sites.cells.depth_m) / turbines
    cells = Cells(np.arange(ids.size), depth_m[ids], clusters.capacity_factor[ids], turbines[ids])
    values = {field.name: getattr(clusters, field.name) for field in fields(clusters)}
    taken = {name: v[ids] for name, v in values.items() if isinstance(v, np.ndarray)}
    extra = {name: v[ids] for name, v in clusters.extra.items()}
    counts = np.bincount(pipes.cluster, minlength=turbines.size)
    owner = np.repeat(np.arange(ids.size), counts[ids])
    shift = np.cumsum(counts)[ids] - np.cumsum(counts[ids])
    entry = np.argsort(pipes.cluster, kind="stable")[np.arange(owner.size) + shift[owner]]
    return Sites(
        sites.turbine,
        cells,
        replace(clusters, **taken, extra=extra),
        ArrayPipes(owner, pipes.turbines[entry], pipes.length_km[entry]),
    )


def _twh_and_money(costs: Costs) -> Floats:
    twh = np.where(np.isfinite(costs.cluster_cost), costs.cluster_energy_twh, np.nan)
    return np.array([twh, twh * costs.cluster_cost])
