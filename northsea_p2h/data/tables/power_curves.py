"""Power curves from tables."""

import re
from pathlib import Path

import numpy as np

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import log
from northsea_p2h.common.units import Floats
from northsea_p2h.data.speeds import to_m_s_factor
from northsea_p2h.data.tables import Table, plain_name, read_table
from northsea_p2h.data.tables.labels import SPEED_UNITS, unit_in

_MW_PER_UNIT = {"w": 1e-6, "kw": 1e-3, "mw": 1.0}
_PLAUSIBLE_MW = (0.1, 50.0)  # narrower than a factor of 1,000, so at most one unit fits
_SPIKE = "stands far above the rest of the curve, and would be its rating. Correct it"
_USUAL_HEADERS = ("speed_m_s", "wind_speed", "wind_speed_m_s", "speed", "power", "power_kw")


def read_power_curve(path: Path) -> tuple[Floats, Floats]:
    """Speeds in m/s, ascending, and powers in MW."""
    table = read_table(path, _USUAL_HEADERS)
    speed = _column(
        table, r"speed|velocity|^(v|u|ws|wind)(_|$)", "rotor|tip|rpm|power", "speed_m_s"
    )
    power = _column(table, r"power|output|^(p|k?w|mw)(_|$)", "coeff|aero|mech|cp", "power_mw")
    speeds_m_s = table.numbers(speed, 0, 200) * to_m_s_factor(unit_in(speed, SPEED_UNITS), path)
    powers = table.numbers(power, 0)
    # Two rows at one speed are a step, so their order matters, also in a descending table.
    rows = np.arange(powers.size)[:: 1 if speeds_m_s[0] <= speeds_m_s[-1] else -1]
    order = rows[np.argsort(speeds_m_s[rows], kind="stable")]
    speeds_m_s, powers = speeds_m_s[order], powers[order]
    peak = int(powers.argmax())
    if 0 < peak < powers.size - 1 and 0 < 1.25 * powers[peak + 1] < powers[peak]:
        # The peak becomes the rating. A coarse curve may well fall from it to a storm's power.
        spike = (powers > 0.8 * powers[peak]).sum() == 1 and np.ptp(speeds_m_s[peak:][:2]) < 5
        table.refuse(power, spike & (np.arange(powers.size) == order[peak]), _SPIKE)
    powers_mw = powers * _mw_per_unit(path, power, powers.max())
    if np.count_nonzero(np.diff(speeds_m_s) == 0) > 2:
        raise InputError(f"{path}: gives several powers for the same speeds. Keep one curve.")
    cut_out_m_s = speeds_m_s[powers > 0][-1]
    if speeds_m_s.size < 3 or not 12 <= cut_out_m_s <= 40:
        raise InputError(
            f"{path}: the power ends at {cut_out_m_s:g} m/s, in {speeds_m_s.size} rows. Give the "
            "curve up to cut-out, and name another unit in the header, such as speed_knots."
        )
    if cut_out_m_s < 18:
        log.warning(f"{path}: the curve ends at {cut_out_m_s:g} m/s, and gives no power beyond.")
    return speeds_m_s, powers_mw


def _column(table: Table, wanted: str, unwanted: str, example: str) -> str:
    names = {column: plain_name(column) for column in table.columns}
    hits = [c for c, n in names.items() if re.search(wanted, n) and not re.search(unwanted, n)]
    if len(hits) != 1:
        raise InputError(
            f"{table.path}: needs exactly one column such as '{example}'. Its columns are: "
            f"{listing(table.columns)}. Rename or remove some."
        )
    return table.require(hits[0])


def _mw_per_unit(path: Path, column: str, peak: float) -> float:
    unrated = re.sub(r"\d[ _-]?[km]w(?![a-z])", " ", column.lower())  # as in "IEA 15 MW"
    named = unit_in(unrated.replace("power", "power "), "|".join(_MW_PER_UNIT))
    named = named if named in _MW_PER_UNIT else None
    low_mw, high_mw = _PLAUSIBLE_MW
    for unit in [named] if named else _MW_PER_UNIT:
        # With no unit, a peak near 1 or 100 is a share of rated power as likely as a power.
        is_share = not named and (peak < 1.1 or 95 < peak < 110)
        if low_mw <= peak * _MW_PER_UNIT[unit] <= high_mw and not is_share:
            return _MW_PER_UNIT[unit]
    raise InputError(
        f"{path}: column '{column}' peaks at {peak:g}, which is no rating of {low_mw:g} to "
        f"{high_mw:g} MW in a known unit. Call the column power_w, power_kw or power_mw."
    )
