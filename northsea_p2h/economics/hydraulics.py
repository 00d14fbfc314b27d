"""What a pipe, or a chain of pipes, does with a flow of hydrogen (Jeleňová 2022, chapter 4)."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from northsea_p2h.common.errors import InputError
from northsea_p2h.economics import gas

REUSE_VELOCITY_M_S = 15.0
"""The thesis's limit for a line that was built for natural gas (section 4.3.2.2)."""
RULES = {
    "velocity": "the gas is faster than the limit for a reused line",
    "erosion": "the gas is faster than half the erosional velocity, the limit for a new line",
    "pressure": "the pressure reaches the limit of ASME B31.12 for this grade",
    "wall_stress_eiga": "the wall stress is above 30 % of the yield strength (EIGA)",
    "wall_stress_asme": "the wall stress is above 40 % of the yield strength (ASME)",
}

_BAR_PER_KSI = 68.9476
_ELECTROLYSER_KWH_PER_KG = 50
_RANGES = {
    "length_km": (0, 10_000, "km"),
    "bore_m": (0.01, 3, "m (20 inches are 0.508 m)"),
    "wall_mm": (1, 100, "mm"),
    "inlet_bar": (1, 350, "bar, absolute"),
    "flow_kg_h": (0, 1e8, "kg/h"),
    "velocity_limit_m_s": (0.1, 1000, "m/s"),
    "delivery_bar": (0, 350, "bar, absolute"),
}


@dataclass(frozen=True)
class SegmentFlow:
    """One pipe of a chain. What the gas never reaches is None."""

    length_km: float
    bore_m: float
    wall_mm: float
    grade: str
    inlet_bar: float | None
    outlet_bar: float | None
    max_velocity_m_s: float | None
    transit_h: float | None
    limits_bar: dict[str, float]
    """The highest pressure under each of the pressure and wall-stress rules."""
    flags: tuple[str, ...]


@dataclass(frozen=True)
class PipelineFlow:
    """Where the pressure runs out on the way, the figures at the outlet are None."""

    feasible: bool
    """The flow arrives without compression, at `delivery_bar` or more. Flags don't count."""
    outlet_bar: float | None
    pressure_drop_bar: float | None
    max_velocity_m_s: float | None
    transit_h: float | None
    capacity_kg_h: float
    """The largest flow within the velocity limit that arrives at `delivery_bar`."""
    capacity_electrolyser_mw: float
    """The electrolyser that makes that flow, at 50 kWh/kg."""
    flags: tuple[str, ...]
    """The rules that any segment breaks. docs/pipelines.md lists them."""
    segments: tuple[SegmentFlow, ...]


def pipeline_flow(
    length_km: float | Sequence[float],
    bore_m: float | Sequence[float],
    inlet_bar: float,
    flow_kg_h: float,
    *,
    wall_mm: float | Sequence[float] = 16,
    grade: str | Sequence[str] = "X65",
    delivery_bar: float = 0,
    velocity_limit_m_s: float = REUSE_VELOCITY_M_S,
) -> PipelineFlow:
    """Pressure drop, velocity, transit time and capacity of a subsea hydrogen pipe.

    Sequences describe segments in a row, each fed by the one before. A single value holds for all.

    Parameters
    ----------
    length_km : float or sequence of float
        The length of each segment.
    bore_m : float or sequence of float
        The inner diameter.
    inlet_bar : float
        The absolute pressure at the start.
    flow_kg_h : float
        The steady flow of hydrogen.
    wall_mm : float or sequence of float
        The thickness of the wall. It matters to the flags alone.
    grade : str or sequence of str
        The API 5L grade of the steel, likewise. Both defaults are the estimate of Jeleňová (2022)
        for North Sea lines.
    delivery_bar : float
        The absolute pressure that must be left at the end.
    velocity_limit_m_s : float
        The speed that limits the capacity, and above which the flow is flagged.

    Returns
    -------
    PipelineFlow

    Examples
    --------
    >>> flow = p2h.pipeline_flow(200, 0.6, 100, 90_000, delivery_bar=67)
    >>> flow.feasible, round(flow.outlet_bar)
    (True, 80)
    """
    pipes = _segments(length_km=length_km, bore_m=bore_m, wall_mm=wall_mm, grade=grade)
    inlet_bar, flow_kg_h = _number("inlet_bar", inlet_bar), _number("flow_kg_h", flow_kg_h)
    delivery_bar = _number("delivery_bar", delivery_bar)
    limit_m_s = _number("velocity_limit_m_s", velocity_limit_m_s)
    segments: list[SegmentFlow] = []
    pressure: float | None = inlet_bar
    for pipe in pipes:
        segments.append(_through(pipe, pressure, flow_kg_h, limit_m_s))
        pressure = segments[-1].outlet_bar
    capacity = gas.pipe_capacity_kg_h([p[:2] for p in pipes], inlet_bar, limit_m_s, delivery_bar)
    arrives = pressure is not None
    return PipelineFlow(
        feasible=pressure is not None and pressure >= delivery_bar,
        outlet_bar=pressure,
        pressure_drop_bar=None if pressure is None else inlet_bar - pressure,
        max_velocity_m_s=max(s.max_velocity_m_s or 0.0 for s in segments) if arrives else None,
        transit_h=sum(s.transit_h or 0.0 for s in segments) if arrives else None,
        capacity_kg_h=capacity,
        capacity_electrolyser_mw=capacity * _ELECTROLYSER_KWH_PER_KG / 1000,
        flags=tuple(rule for rule in RULES if any(rule in s.flags for s in segments)),
        segments=tuple(segments),
    )


def yield_ksi(grade: str) -> int | None:
    """The yield strength that an API 5L grade is named after, or None for another name."""
    found = re.fullmatch(r"(?:API\s*5L\s*)?X[\s-]?(\d{2,3})", grade.strip(), re.IGNORECASE)
    return int(found[1]) if found and 42 <= int(found[1]) <= 120 else None


def pressure_limits_bar(bore_m: float, wall_mm: float, strength_ksi: float) -> dict[str, float]:
    """For a line of unknown condition (sections 2.3.1 and 4.2.2), by Barlow's formula."""
    wall_m = wall_mm / 1000
    yields_bar = 2 * wall_m * strength_ksi * _BAR_PER_KSI / (bore_m + 2 * wall_m)
    return {
        "pressure": 207.0 if strength_ksi <= 60 else 103.0,
        "wall_stress_eiga": 0.3 * yields_bar,
        "wall_stress_asme": 0.4 * yields_bar,
    }


def broken_rules(pressure_bar: float, limits_bar: dict[str, float]) -> list[str]:
    return [rule for rule, limit in limits_bar.items() if pressure_bar >= limit]


def _through(
    pipe: tuple[float, float, float, str], inlet: float | None, flow_kg_h: float, limit_m_s: float
) -> SegmentFlow:
    length_km, bore_m, wall_mm, grade = pipe
    if (strength_ksi := yield_ksi(grade)) is None:
        raise InputError(f"grade = '{grade}' is no API 5L grade. Give one such as X52 or X65.")
    limits = pressure_limits_bar(bore_m, wall_mm, strength_ksi)
    if inlet is None:
        return SegmentFlow(*pipe, None, None, None, None, limits, ())
    flags = broken_rules(inlet, limits)
    outlet = gas.pipe_arrival_bar(inlet, flow_kg_h, length_km, bore_m, gas.SOUND_M_S)
    if outlet is None:
        return SegmentFlow(*pipe, inlet, None, None, None, limits, tuple(flags))
    speed = gas.pipe_velocity_m_s(outlet, flow_kg_h, bore_m)
    speeds = {"velocity": limit_m_s, "erosion": gas.erosional_m_s(outlet) / 2}
    flags = [rule for rule, most in speeds.items() if speed > most] + flags
    content_kg = gas.pipe_content_kg(inlet, outlet, length_km, bore_m)
    transit_h = content_kg / flow_kg_h if flow_kg_h else math.inf
    return SegmentFlow(*pipe, inlet, outlet, speed, transit_h, limits, tuple(flags))


def _segments(**given: Any) -> list[Any]:
    """A tuple of the given values for each segment."""
    columns = {name: np.ravel(values).tolist() for name, values in given.items()}
    count = max(len(columns["length_km"]), 1)
    for name, values in columns.items():
        if len(values) not in (1, count):
            raise InputError(
                f"{name} has {len(values)} values for {count} segment(s). Give a length for each "
                "segment, and of the rest either one for all or one for each."
            )
        checked = [str(v) if name == "grade" else _number(name, v) for v in values]
        columns[name] = checked * (count // len(values))
    return list(zip(*columns.values(), strict=True))


def _number(name: str, value: Any) -> float:
    low, high, unit = _RANGES[name]
    try:
        if low <= float(value) <= high:
            return float(value)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} = {value} is impossible. Give {low:g} to {high:,.0f} {unit}.")
