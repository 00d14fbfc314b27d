"""Power curves from tables, and from WAsP's turbine files."""

import re
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.text import read_text, require_file
from northsea_p2h.common.units import Floats
from northsea_p2h.data.tables import Table, plain_name, read_table
from northsea_p2h.data.tables.labels import stated_unit, unit_in
from northsea_p2h.data.units import LENGTH, POWER, SPEED

_PLAUSIBLE_MW = (0.1, 50.0)  # narrower than a factor of 1,000, so at most one unit fits
_PLAUSIBLE_ROTOR_M = (15, 500)
_STANDARD_AIR_KG_M3 = 1.225
_MOST_IDLE_SHARE = 0.05
_SPIKE = "stands far above the rest of the curve, and would be its rating. Correct it"
_USUAL_HEADERS = (
    *("speed_m_s", "wind_speed", "wind_speed_m_s", "wind_m_s", "speed"),
    *("power", "power_kw", "power_mw"),
)
_UNREAD = {
    ".pow": "WAsP's old format",
    ".wto": "windPRO's format",
    ".trb": "WindFarmer's format",
    ".trbx": "WindFarmer's format",
    ".owtg": "Openwind's format",
    ".yaml": "YAML",
    ".yml": "YAML",
    ".json": "JSON",
}
_REMEDY = "Give a table of speeds and powers (CSV or xlsx), or a WAsP .wtg file."


class PowerCurve(NamedTuple):
    speeds_m_s: Floats
    """Ascending."""
    powers_mw: Floats
    thrust_coefficients: Floats | None
    rotor_diameter_m: float | None


def read_power_curve(path: Path, sheet: str | None = None) -> PowerCurve:
    notes = Notes(str(path))
    table = _curve_table(require_file(path), sheet, notes)
    speed = _column(
        table, r"speed|velocity|^(v|u|ws|wind)(_|$)", "rotor|tip|rpm|power", "speed_m_s"
    )
    power = _column(
        table, r"power|output|^(p|k?w|mw)(_|$)|^[01]_\d+(_kg_m|$)", "coeff|aero|mech|cp", "power_mw"
    )
    unit = stated_unit(table, speed, "wind speed", notes, SPEED)
    speeds_m_s = table.numbers(speed, 0, 200) * SPEED.factor(unit, path, "the unit in its header")
    # Two rows at one speed are a step, so their order matters, also in a descending table.
    rows = np.arange(speeds_m_s.size)[:: 1 if speeds_m_s[0] <= speeds_m_s[-1] else -1]
    order = rows[np.argsort(speeds_m_s[rows], kind="stable")]
    table = Table(path, table.cells.iloc[order], table.preamble, table.delimiter)
    speeds_m_s = speeds_m_s[order]
    powers_mw = _powers_mw(table, power, speeds_m_s)
    if np.count_nonzero(np.diff(speeds_m_s) == 0) > 2:
        raise InputError(f"{path}: gives several powers for the same speeds. Keep one curve.")
    cut_out_m_s = speeds_m_s[powers_mw > 0][-1]
    if speeds_m_s.size < 3 or not 12 <= cut_out_m_s <= 40:
        raise InputError(
            f"{path}: the power ends at {cut_out_m_s:g} m/s, in {speeds_m_s.size} rows. Give the "
            "curve up to cut-out, and name another unit in the header, such as speed_knots."
        )
    if cut_out_m_s < 18:
        notes.warn(f"The curve ends at {cut_out_m_s:g} m/s, and gives no power beyond.")
    return PowerCurve(
        speeds_m_s, powers_mw, _thrust(table, speeds_m_s, notes), _rotor_diameter_m(table, notes)
    )


def _curve_table(path: Path, sheet: str | None, notes: Notes) -> Table:
    suffix = path.suffix.lower()
    if suffix in _UNREAD:
        raise InputError(f"{path}: is in {_UNREAD[suffix]}, which is not read. {_REMEDY}")
    if suffix in (".wtg", ".xml"):
        return _wasp_table(path, notes)
    return read_table(path, _USUAL_HEADERS, sheet, notes)


def _wasp_table(path: Path, notes: Notes) -> Table:
    """The performance table nearest to standard air, up to its cut-out."""
    try:
        root = ElementTree.fromstring(read_text(path)[0].lstrip())
        curves = root.findall(".//{*}PerformanceTable")
        densities = [float(c.get("AirDensity", _STANDARD_AIR_KG_M3)) for c in curves]
        if not curves:
            raise InputError(f"{path}: is XML without WAsP's PerformanceTable. {_REMEDY}")
        chosen = _nearest_standard_air(densities, notes)
        strategy = curves[chosen].find("{*}StartStopStrategy")
        cut_out_m_s = float("inf" if strategy is None else strategy.get("HighSpeedCutOut", "inf"))
        points = [
            [point.get(key, "") for key in ("WindSpeed", "PowerOutput", "ThrustCoEfficient")]
            for point in curves[chosen].findall(".//{*}DataPoint")
            if float(point.get("WindSpeed", "")) <= (cut_out_m_s or np.inf)
        ]
    except InputError:
        raise
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"{path}: is no whole WAsP turbine file ({error}). {_REMEDY}") from error
    if not points:
        raise InputError(f"{path}: its PerformanceTable has no DataPoint. {_REMEDY}")
    if (modes := densities.count(densities[chosen])) > 1:
        notes.warn(f"Of {modes} tables at {densities[chosen]:g} kg/m³, the first is used.")
    cells = pd.DataFrame(points, range(1, len(points) + 1), ["speed_m_s", "power_w", "ct"], str)
    return Table(path, cells, (f"Rotor diameter: {root.get('RotorDiameter', '')}",))


def _nearest_standard_air(densities: list[float], notes: Notes) -> int:
    nearest = int(np.abs(np.subtract(densities, _STANDARD_AIR_KG_M3)).argmin())
    if abs(densities[nearest] - _STANDARD_AIR_KG_M3) > 0.02:
        notes.warn(
            f"The curve is for air of {densities[nearest]:g} kg/m³, and is used as it is. Give one "
            f"for {_STANDARD_AIR_KG_M3} kg/m³."
        )
    return nearest


def _column(table: Table, wanted: str, unwanted: str, example: str) -> str:
    names = {column: plain_name(column) for column in table.columns}
    hits = [c for c, n in names.items() if re.search(wanted, n) and not re.search(unwanted, n)]
    # Makers give a column for each density of the air.
    found = [re.search(r"(?<![\d.,])(0[.,]9\d*|1[.,][0-3]\d*)(?!\d|\s*[kM]W)", c) for c in hits]
    if len(hits) > 1 and all(found):
        densities = [float(density[1].replace(",", ".")) for density in found if density]
        if len(set(densities)) == len(hits):
            return hits[_nearest_standard_air(densities, Notes(str(table.path)))]
    if len(hits) != 1:
        raise InputError(
            f"{table.path}: needs exactly one column such as '{example}'. Its columns are: "
            f"{listing(table.columns)}. Rename or remove some."
        )
    return hits[0]


def _powers_mw(table: Table, column: str, speeds_m_s: Floats) -> Floats:
    """An idle turbine gives nothing, whether its cells are empty or show what it draws."""
    powers = table.numbers(column, gaps=True)
    gives = powers > 0
    if not gives.any():
        raise InputError(f"{table.path}: column '{column}' holds no power. Check the table.")
    runs = np.maximum.accumulate(gives) & np.maximum.accumulate(gives[::-1])[::-1]
    table.refuse(column, runs & np.isnan(powers), "is not a number. Fill it in, or remove the row")
    draws = powers < -_MOST_IDLE_SHARE * np.nanmax(powers)
    table.refuse(column, draws, "is more than an idle turbine draws. Correct it")
    powers = np.nan_to_num(powers).clip(min=0)
    peak = int(powers.argmax())
    if 0 < peak < powers.size - 1 and 0 < 1.25 * powers[peak + 1] < powers[peak]:
        # The peak becomes the rating. A coarse curve may well fall from it to a storm's power.
        spike = (powers > 0.8 * powers[peak]).sum() == 1 and np.ptp(speeds_m_s[peak:][:2]) < 5
        table.refuse(column, spike & (np.arange(powers.size) == peak), _SPIKE)
    return powers * _mw_per_unit(table.path, column, powers[peak])


def _mw_per_unit(path: Path, column: str, peak: float) -> float:
    unrated = re.sub(r"\d[ _-]?[km]w(?![a-z])", " ", column.lower())  # as in "IEA 15 MW"
    named = POWER.find(unit_in(unrated.replace("power", "power "), POWER) or "")
    low_mw, high_mw = _PLAUSIBLE_MW
    # With no unit, a peak near 1 or 100 is a share of rated power as likely as a power.
    is_share = not named and (peak < 1.1 or 95 < peak < 110)
    for mw in [named] if named else [POWER.factor(unit, path) for unit in ("W", "kW", "MW")]:
        if low_mw <= peak * mw <= high_mw and not is_share:
            return mw
    raise InputError(
        f"{path}: column '{column}' peaks at {peak:g}, which is no rating of {low_mw:g} to "
        f"{high_mw:g} MW in a known unit. Call the column power_w, power_kw or power_mw."
    )


def _thrust(table: Table, speeds_m_s: Floats, notes: Notes) -> Floats | None:
    """The thrust coefficient at each speed. A thrust in kN is not it."""
    pattern = r"c_?t(_.*)?|.*_ct|thrust(_co_?eff.*)?"
    named = [name for name in table.columns if re.fullmatch(pattern, plain_name(name))]
    if not named:
        return None
    try:
        values = table.numbers(_column(table, f"^({pattern})$", "^$", "ct"), 0, 2, gaps=True)
    except InputError as error:  # the powers serve without it
        if named != [name for name in named if plain_name(name) == "thrust"]:
            notes.warn(f"The thrust curve is not used: {error}")
        return None
    known = np.isfinite(values)
    if not (values[known] > 0).any():
        return None
    return np.where(known, values, np.interp(speeds_m_s, speeds_m_s[known], values[known]))


def _rotor_diameter_m(table: Table, notes: Notes) -> float | None:
    """From a column, or from a line above the header such as `Rotor diameter: 164 m`."""
    lines = [*table.preamble]
    if column := table.find("rotor_diameter_m", "rotor_diameter", "diameter_m", "rotor_m"):
        lines.insert(0, f"diameter: {next(filter(None, table.text(column)), '')}")
    pattern = r"diameter[ _]*(?:[(\[]?(\w+)[)\]]?)??[\s:=,;]+(\d+(?:[.,]\d+)?)[ ,;]?(m|ft|feet)?"
    for found in filter(None, (re.search(pattern, line, re.IGNORECASE) for line in lines)):
        size = LENGTH.find(found[3] or found[1] or "m") or 1
        diameter_m = float(found[2].replace(",", ".")) * size
        if _PLAUSIBLE_ROTOR_M[0] <= diameter_m <= _PLAUSIBLE_ROTOR_M[1]:
            return diameter_m
        notes.warn(f"A rotor diameter of {diameter_m:g} m is impossible, and is not used.")
    return None
