"""Whether a run on a grid fits in memory."""

import os
import sys
from contextlib import suppress
from pathlib import Path

from northsea_p2h.common.errors import InputError
from northsea_p2h.sea.grid import Grid

# Fitted to the peak resident memory of runs that write their results.
_START_BYTES = 400e6
_BYTES_PER_GRID_CELL, _BYTES_PER_SEA_CELL = 90, 230
_BYTES_PER_GRID_CELL_AND_CASE, _BYTES_PER_SEA_CELL_AND_CASE = 8, 8
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def needed_bytes(grid_cells: float, sea_cells: float, cases: int) -> float:
    """For so many pairs of configuration and year."""
    per_grid_cell = _BYTES_PER_GRID_CELL + cases * _BYTES_PER_GRID_CELL_AND_CASE
    per_sea_cell = _BYTES_PER_SEA_CELL + cases * _BYTES_PER_SEA_CELL_AND_CASE
    return _START_BYTES + grid_cells * per_grid_cell + sea_cells * per_sea_cell


def memory_bytes() -> float:
    """`NORTHSEA_P2H_MEMORY_GB`, or else what the machine, container and shell all allow."""
    if given := os.environ.get("NORTHSEA_P2H_MEMORY_GB"):
        with suppress(ValueError):
            if float(given) > 0:
                return float(given) * 1e9
        raise InputError(f"NORTHSEA_P2H_MEMORY_GB={given}: give a number of gigabytes, such as 16.")
    import psutil  # only a large grid gets this far

    limits = [psutil.virtual_memory().total]
    for file in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(file).read_text(encoding="ascii")))
    if sys.platform == "linux":
        limits.append(psutil.Process().rlimit(psutil.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)


def require_memory(grid: Grid, sea_m2: float, cases: int) -> None:
    cells = grid.rows * grid.columns
    needed = needed_bytes(cells, sea_m2 / grid.cell_m**2, cases)
    if needed > 2 * _START_BYTES and needed > (memory := memory_bytes()):
        fewer = ", or ask for fewer `years` and `configurations`" if cases > 1 else ""
        raise InputError(
            f"{cells / 1e6:,.1f} million cells of {grid.cell_m:.0f} m would take about "
            f"{needed / 1e9:.1f} GB of memory, and there are {memory / 1e9:.1f} GB. Lower "
            f"power_density_mw_km2, narrow the study area with grid.bounds or `countries`{fewer}. "
            "NORTHSEA_P2H_MEMORY_GB sets another limit."
        )
