"""Time the reduction of hourly wind beside atlite, another checkout, and merely reading the file.

    python -m pip install --target ../atlite-only atlite
    git worktree add ../before COMMIT
    python scripts/benchmark_wind.py --atlite ../atlite-only --against ../before

The files are synthetic, and take up to 4 GB in the temporary folder. Each contender has a warm
process of its own. Its time is the best of `--repeats`, taken in turns, with the file in the
system's cache and our cache empty. The exit status is 1 if a target is missed.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, suppress
from importlib.metadata import distributions
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import psutil

CHECKOUT = Path(__file__).resolve().parents[1]
HOURS = 8760
TURBINE = "dtu-10mw"
SHEAR_EXPONENT = 0.115
LEAST_SPEED_UPS, MOST_DIFFERENCE, MOST_GROWTH = (6.0, 3.5), 0.002, 1.2


def write_cutout(path: Path, cells: int, compressed: bool = False) -> Path:
    """A year of Weibull wind at 100 m, in the layout of an atlite cutout."""
    random = np.random.default_rng(0)
    scales_m_s = np.linspace(7, 12, cells**2, dtype=np.float32).reshape(cells, cells)
    axes = {
        "time": np.arange(HOURS),
        "y": 51 + 0.1 * np.arange(cells),
        "x": -2 + 0.1 * np.arange(cells),
    }
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts({"module": "era5", "prepared_features": "wind"})
        for name, values in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, values.dtype, name)[:] = values
        file["time"].units = "hours since 2001-01-01"
        # A map, not a series as in real cutouts, so that atlite reads no more than we do.
        file.createVariable("wnd_shear_exp", "f4", ("y", "x"))[:] = SHEAR_EXPONENT
        storage: dict[str, Any] = {"zlib": True, "complevel": 4, "chunksizes": (100, cells, cells)}
        speed = file.createVariable("wnd100m", "f4", tuple(axes), **(storage if compressed else {}))
        speed.units = "m s**-1"
        for start in range(0, HOURS, 1200):
            shape = (min(1200, HOURS - start), cells, cells)
            draws = random.standard_exponential(shape, np.float32)
            speed[start : start + len(draws)] = scales_m_s * draws ** (1 / 2.2)
    return path


def later_year(path: Path, year: int) -> Path:
    copy = Path(shutil.copy(path, path.with_name(f"{year}.nc")))
    with netCDF4.Dataset(copy, "a") as file:
        file["time"][:] = year * HOURS + np.arange(HOURS)
    return copy


def read(path: Path) -> None:
    """Fetch every value with the NetCDF library, in slabs and without masking or decoding."""
    with netCDF4.Dataset(path) as file:
        file.set_auto_maskandscale(False)
        for start in range(0, HOURS, 200):
            file["wnd100m"][start : start + 200]


def ours(path: Path) -> np.ndarray:
    from northsea_p2h import wind_climate

    os.environ["NORTHSEA_P2H_CACHE"] = tempfile.mkdtemp(dir=path.parent)
    return wind_climate(path, turbine=TURBINE)["capacity_factor"].values


def cached(path: Path) -> None:
    from northsea_p2h import wind_climate

    wind_climate(path, turbine="iea-15mw")


def theirs(path: Path) -> np.ndarray:
    import atlite

    from northsea_p2h.wind.library import load_turbine

    turbine = load_turbine(TURBINE)
    speeds_m_s, powers_mw = turbine.speeds_m_s, turbine.powers_mw
    curve = {
        "V": [speeds_m_s[0], *speeds_m_s, speeds_m_s[-1]],
        "POW": [0.0, *powers_mw, 0.0],
        "P": turbine.rating_mw,
        "hub_height": turbine.hub_height_m,
    }
    cutout = atlite.Cutout(path)
    factors = cutout.wind(curve, interpolation_method="power", aggregate_time="mean")
    with cutout.data:
        return factors.transpose("y", "x").values


def set_paths(checkout: Path, atlite: Path) -> None:
    sys.path.insert(0, str(checkout))
    sys.path.append(str(atlite))  # last, so that all use the same numpy, xarray and dask


def timed(work: Callable[[Path], Any], path: Path) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work(path)
    return time.perf_counter() - start, result


def race(path: Path, arguments: argparse.Namespace) -> tuple[dict[str, float], float]:
    """The best time of each contender, and our largest difference from the others' results."""
    with ExitStack() as stack:

        def process(checkout: Path) -> ProcessPoolExecutor:
            paths = checkout.resolve(), arguments.atlite
            return stack.enter_context(
                ProcessPoolExecutor(1, get_context("spawn"), set_paths, paths)
            )

        own, other = process(CHECKOUT), process(CHECKOUT)
        contenders: dict[str, tuple[ProcessPoolExecutor, Callable[[Path], Any]]] = {
            "reading alone, with netCDF4": (other, read),
            "atlite": (other, theirs),
            **(
                {"the other checkout": (process(arguments.against), ours)}
                if arguments.against
                else {}
            ),
            "northsea-p2h": (own, ours),
            "another turbine, from the cache": (own, cached),
        }
        times_s: dict[str, list[float]] = {name: [] for name in contenders}
        results = {}
        for _ in range(1 + arguments.repeats):  # the first round imports and compiles
            for name, (pool, work) in contenders.items():
                seconds, results[name] = pool.submit(timed, work, path).result()
                times_s[name].append(seconds)
    differences = (np.abs(r - results["northsea-p2h"]) for r in results.values() if r is not None)
    return {name: min(own[1:]) for name, own in times_s.items()}, float(np.max(list(differences)))


def peak_mb(paths: list[Path]) -> float:
    """The peak resident memory of a new process that reduces the files."""
    code = "import sys, northsea_p2h; northsea_p2h.wind_climate(sys.argv[1:])"
    cache = {"NORTHSEA_P2H_CACHE": tempfile.mkdtemp(dir=paths[0].parent)}
    process = subprocess.Popen(
        [sys.executable, "-c", code, *paths], env=os.environ | cache, cwd=CHECKOUT
    )
    watched, peak = psutil.Process(process.pid), 0
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, watched.memory_info().rss)
        time.sleep(0.002)
    if process.returncode:
        raise SystemExit("The reduction failed.")
    return peak / 1e6


def measure(folder: Path, arguments: argparse.Namespace) -> list[str]:
    """Print the table, and return the targets that were missed."""
    paths = (
        write_cutout(folder / "0.nc", arguments.cells),
        write_cutout(folder / "packed.nc", arguments.cells, compressed=True),
    )
    times_s, differences = zip(*(race(path, arguments) for path in paths), strict=True)
    rivals = [name for name in ("atlite", "the other checkout") if name in times_s[0]]
    speed_ups = {name: [t[name] / t["northsea-p2h"] for t in times_s] for name in rivals}
    years = [paths[0], *(later_year(paths[0], year) for year in range(1, 10))]
    one_mb, ten_mb = peak_mb(years[:1]), peak_mb(years)
    rows = {
        "": ["plain", "compressed"],
        "---": ["---", "---"],
        **{name: [f"{t[name]:.2f} s" for t in times_s] for name in times_s[0]},
        **{f"speed over {name}": [f"{r:.1f} ×" for r in speed_ups[name]] for name in rivals},
        "largest difference in capacity factor": [f"{d:.5f}" for d in differences],
        "peak memory, one year and ten": [f"{one_mb:.0f} and {ten_mb:.0f} MB", ""],
    }
    for name, cells in rows.items():
        print("|", " | ".join([name, *cells]), "|")
    targets = {
        f"{least:g} times atlite's speed on {kind} files": found >= least
        for kind, found, least in zip(rows[""], speed_ups["atlite"], LEAST_SPEED_UPS, strict=True)
    } | {
        f"capacity factors within {MOST_DIFFERENCE:g}": max(differences) <= MOST_DIFFERENCE,
        "level memory": ten_mb <= MOST_GROWTH * one_mb,
    }
    return [target for target, met in targets.items() if not met]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--atlite", type=Path, required=True, help="the folder that holds atlite")
    parser.add_argument("--against", type=Path, help="another checkout of northsea-p2h")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--cells", type=int, default=100, help="along each side of the grid")
    arguments = parser.parse_args()
    atlite = next(iter(distributions(name="atlite", path=[str(arguments.atlite)])), None)
    if atlite is None:
        parser.error(f"no atlite in {arguments.atlite}. Run `pip install --target DIR atlite`.")
    if arguments.against and not (arguments.against / "northsea_p2h").is_dir():
        parser.error(f"{arguments.against} holds no folder northsea_p2h.")
    print(
        f"{arguments.cells} × {arguments.cells} cells × {HOURS:,} hours; "
        f"{os.cpu_count()} cores, {platform.machine()}, "
        f"load {psutil.getloadavg()[0]:.1f}; Python {platform.python_version()}, "
        f"atlite {atlite.version}; best of {arguments.repeats}\n"
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        missed = measure(Path(folder), arguments)
    if missed:
        raise SystemExit(f"\nMissed: {'; '.join(missed)}.")


if __name__ == "__main__":
    main()
