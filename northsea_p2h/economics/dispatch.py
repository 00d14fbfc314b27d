"""Hour by hour: a plant with a battery, and the storage that makes its output steady."""

from dataclasses import astuple, dataclass
from typing import NamedTuple

import numpy as np

from northsea_p2h.common.jit import jit
from northsea_p2h.common.units import Floats, Values


@dataclass(frozen=True)
class Plant:
    """Output against the power drawn, linear between points from minimum load to full load.

    The first axis runs over the points. A second one, if there is any, runs over clusters.
    """

    electrolyser_mw: Floats
    drawn_mw: Floats
    """By the electrolyser and all that works in step with it, such as compressors."""
    hydrogen_kg_h: Floats
    auxiliary_mw: Values = 0.0
    """Served first, at any load."""


@dataclass(frozen=True)
class BatteryLimits:
    """A battery, as the dispatch sees it. The default is none."""

    power_mw: float = 0.0
    lowest_mwh: float = 0.0
    highest_mwh: float = 0.0
    efficiency: float = 1.0
    """Of charging, and again of discharging."""
    target_mw: float = 0.0
    """It discharges to hold the plant at this draw, or at its minimum if that is more."""


class Hours(NamedTuple):
    """Power + discharge = auxiliary + drawn + charge + curtailed, in every hour."""

    auxiliary_mw: Floats
    drawn_mw: Floats
    charge_mw: Floats
    discharge_mw: Floats
    curtailed_mw: Floats
    battery_mwh: Floats
    """At the end of the hour."""


def dispatch(power_mw: Floats, plant: Plant, battery: BatteryLimits | None = None) -> Hours:
    """Where the power goes, after Breedijk (2023), equations 4.15 to 4.22.

    The battery starts empty, so that it gives nothing that the wind didn't.
    """
    limits = plant.auxiliary_mw, plant.drawn_mw[0], plant.drawn_mw[-1]
    settings = map(float, (*limits, *astuple(battery or BatteryLimits())))
    return Hours(*_dispatch(np.array(power_mw, float), *settings))


def output_kg(drawn_mw: Floats, plant: Plant) -> Floats:
    """The hydrogen of each hour, before ageing."""
    return np.interp(drawn_mw, plant.drawn_mw, plant.hydrogen_kg_h, left=0)


@jit
def _dispatch(
    power: Floats,
    auxiliary: float,
    least: float,
    most: float,
    rate: float,
    lowest: float,
    highest: float,
    efficiency: float,
    target: float,
) -> Floats:
    hours = np.empty((6, power.size))
    stored, target = lowest, min(max(target, least), most)
    for hour in range(power.size):
        spare = power[hour] - auxiliary
        lifted = min(target, spare + min(rate, (stored - lowest) * efficiency))
        discharge = 0.0
        if lifted > max(spare, 0.0) and lifted >= least:
            discharge, spare = lifted - spare, lifted
        drawn = min(spare, most) if spare >= least else 0.0
        surplus = max(spare - drawn, 0.0)
        charge = min(surplus, rate, (highest - stored) / efficiency)
        stored = min(max(stored + charge * efficiency - discharge / efficiency, lowest), highest)
        hours[0, hour] = min(auxiliary, power[hour] + discharge)
        hours[1, hour] = drawn
        hours[2, hour] = charge
        hours[3, hour] = discharge
        hours[4, hour] = surplus - charge
        hours[5, hour] = stored
    return hours


@dataclass(frozen=True)
class Storage:
    """A store without losses between an uneven output and a steady delivery, in output's unit."""

    baseload: float
    """Delivered in each step."""
    opening: float
    level: Floats
    """At the end of each step."""
    cycled_share: float
    """The share of the output that goes into the store."""

    @property
    def capacity(self) -> float:
        return max(self.opening, float(self.level.max()))


def storage_for(output: Floats, opening: float | None = None) -> Storage:
    """The storage that a series of output implies, for steps of one length.

    By default the mean is delivered, and the store ends as full as it began. With a given `opening`
    stock, the baseload is the largest that never empties it (Breedijk 2023, eq. 4.36 to 4.46).
    """
    output = np.asarray(output, float)
    made, steps = np.cumsum(output), np.arange(1, output.size + 1)
    if opening is None:
        baseload = float(made[-1]) / output.size
        opening = max(0.0, float((baseload * steps - made).max()))
    else:
        baseload = float(((opening + made) / steps).min())
    level = np.maximum(opening + made - baseload * steps, 0)
    injected = np.maximum(output - baseload, 0).sum()
    return Storage(baseload, opening, level, float(injected / made[-1]) if made[-1] else 0.0)
