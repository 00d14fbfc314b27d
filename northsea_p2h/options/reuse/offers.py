"""What the existing lines offer each cluster, at the prices of the assumption set."""

import numpy as np
import shapely

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.units import Floats, Ints
from northsea_p2h.economics.gas import (
    M_PER_INCH,
    erosion_floor_bar,
    pipe_capacity_kg_h,
    pipe_outlet_bar,
)
from northsea_p2h.economics.parts.trunks import TrunkCompressor
from northsea_p2h.economics.pipes.piping import Piping
from northsea_p2h.options.reuse.allocation import Lines, Shipper
from northsea_p2h.options.reuse.screening import Screened
from northsea_p2h.scenario.reuse import Reuse

_TIE_IN_KEEPS = 0.9
"""A tie-in is wide enough to keep this share of the pressure over the greatest distance."""


def lines_of(screened: Screened, piping: Piping, settings: Reuse) -> Lines:
    gas, rows = piping.stage.conditions.gas, screened.pipelines.iloc[screened.lines]
    if isinstance(piping.feeder, TrunkCompressor):
        raise InputError(
            f"reuse: the compressor of '{piping.configuration}' is sized for its own line, so it "
            f"can't feed others. Set parts.{piping.pipe.name}.reused_km, or choose another set."
        )
    if gas.delivery_bar >= piping.supply_bar:
        raise InputError(
            f"reuse: '{piping.configuration}' feeds its pipe at {piping.supply_bar:g} bar, and "
            f"gas.delivery_bar asks for {gas.delivery_bar:g} on shore. Lower gas.delivery_bar."
        )
    wall_mm = rows["wall_mm"].fillna(settings.wall_mm or gas.pipe_wall_mm).to_numpy()
    outer_m = rows["diameter_in"].to_numpy() * M_PER_INCH
    bore_m = outer_m - 2 * wall_mm / 1000
    if (bore_m <= 0).any():
        raise InputError(
            f"reuse: a wall of {wall_mm[bore_m.argmin()]:g} mm leaves no bore in the line "
            f"'{rows['name'].iloc[bore_m.argmin()]}'. Give walls in mm."
        )
    limits = piping.supply_bar, settings.max_velocity_m_s, gas.delivery_bar
    pipes = zip((rows.length / 1000).tolist(), bore_m.tolist(), strict=True)
    return Lines(
        network=screened.network,
        bore_m=bore_m,
        capacity_kg_h=np.array([pipe_capacity_kg_h([pipe], *limits) for pipe in pipes]),
        relative_price=piping.relative_price(gas.bore_m(rows["diameter_in"].to_numpy())),
        inlet_bar=piping.supply_bar,
        delivery_bar=gas.delivery_bar,
        max_velocity_m_s=settings.max_velocity_m_s,
        whole_upkeep=settings.upkeep == "whole",
    )


def within_reach(
    screened: Screened, hubs: np.ndarray, land: np.ndarray, max_distance_km: float
) -> dict[int, tuple[Ints, Floats]]:
    """For each cluster, the entries that a straight tie-in reaches by sea, and their km."""
    nodes = np.array(list(screened.entries), int)
    points = screened.network.points[nodes]
    cluster, entry = shapely.STRtree(points).query(hubs, "dwithin", max_distance_km * 1000)
    tie_ins = shapely.shortest_line(hubs[cluster], points[entry])
    by_sea = np.ones(tie_ins.size, bool)
    by_sea[shapely.STRtree(tie_ins).query(land, "intersects")[1]] = False
    cluster, entry, km = cluster[by_sea], entry[by_sea], shapely.length(tie_ins[by_sea]) / 1000
    return {int(c): (nodes[entry[cluster == c]], km[cluster == c]) for c in np.unique(cluster)}


def applicants(
    piping: Piping, reach: dict[int, tuple[Ints, Floats]], new_cost: Floats, settings: Reuse
) -> dict[int, Shipper]:
    """The set's prices are for what its own pipe delivers, so that pipe's leak is taken out."""
    stage, pipe, flow_kg_h = piping.stage, piping.pipe, piping.flow_kg_h
    kept = 1 - pipe.loss_per_km * pipe.line_km(stage)
    own, fittings = (piping.cost_per_kg(i) for i in (pipe.items(stage), piping.items(stage, 1, 0)))
    without_pipe = (piping.costs.cluster_cost - own + fittings) * kept
    bore_m, lines = _tie_ins(piping, settings)
    new_rate = piping.cost_per_kg_km() * piping.relative_price(bore_m) * lines * kept
    upkeep_rate = piping.cost_per_kg_km(settings.conversion_share) * kept
    return {
        c: Shipper(
            flow_kg_h=float(flow_kg_h[c]),
            entries=entries,
            tie_in_km=km,
            tie_in_bore_m=float(bore_m[c]),
            tie_in_lines=int(lines[c]),
            new_rate=new_rate[c],
            upkeep_rate=upkeep_rate[c],
            cost_without_pipe=without_pipe[c],
            leak_per_km=pipe.loss_per_km,
            cost_with_new_pipe=new_cost[c],
        )
        for c, (entries, km) in reach.items()
        if np.isfinite(without_pipe[c] + new_cost[c])
    }


def _tie_ins(piping: Piping, settings: Reuse) -> tuple[Floats, Floats]:
    """The bore and number of the smallest standard pipes that do; else of the largest."""
    gas, inlet_bar = piping.stage.conditions.gas, piping.supply_bar
    diameters_in, lines = gas.standard_pipes()
    bores_m, each_kg_h = gas.bore_m(diameters_in), piping.flow_kg_h / lines
    outlet_bar = pipe_outlet_bar(inlet_bar, each_kg_h, settings.max_distance_km, bores_m)
    floor_bar = erosion_floor_bar(each_kg_h, bores_m, gas.erosional_share)
    fits = outlet_bar >= np.maximum(floor_bar, _TIE_IN_KEEPS * inlet_bar)
    first = np.where(fits.any(0), fits.argmax(0), -1)
    return bores_m[first, 0], lines[first, 0]
