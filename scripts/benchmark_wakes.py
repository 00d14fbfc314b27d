"""What regional wakes add to a run: python scripts/benchmark_wakes.py SCENARIO [--large]

Each case is a whole process, with a flat wake loss and again with regional wakes in a sea of
300 GW. An untimed run first compiles the kernels, which happens once after an install.
"""

import argparse
import os
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from processes import measure

DENSITIES_MW_KM2 = {"the reference's cells": 3.6, "ten times the cells": 36}
WITHOUT_FILES = """
import sys, northsea_p2h
scenario, density, wakes = sys.argv[1:]
overrides = {"layout.power_density_mw_km2": float(density)}
northsea_p2h.run(scenario, overrides=overrides, wakes=wakes, built_gw=300)
"""


def usage(arguments: Sequence[object], cache: Path) -> np.ndarray:
    """Wall seconds, CPU seconds and peak MB."""
    before = os.times()
    seconds, peak_mb = measure(arguments, cache)
    return np.array([seconds, sum(np.subtract(os.times(), before)[2:4]), peak_mb])


def print_row(case: str, flat: np.ndarray, regional: np.ndarray) -> None:
    wall_s, cpu_s, mb = regional - flat
    print(f"| {case} | {flat[0]:.1f} | {wall_s:.1f} | {cpu_s:.1f} | {mb:,.0f} |", flush=True)


def whole_runs(scenario: Path, folder: Path) -> None:
    command = ["-m", "northsea_p2h", "run", scenario, "--out", folder / "out", "--built-gw", 300]
    measure([*command, "--wakes", "regional", "--no-report"], folder / "untimed")
    for case, more in (("first run", []), ("again", []), ("again, no report", ["--no-report"])):
        both = (usage([*command, *more, "--wakes", w], folder / w) for w in ("flat", "regional"))
        print_row(case, *both)


def scaling(scenario: Path, cache: Path) -> None:
    """Layers and routes are cached and the influence matrix is not, so only the wakes differ."""
    for case, density in DENSITIES_MW_KM2.items():
        command = ["-c", WITHOUT_FILES, scenario, density]
        measure([*command, "flat"], cache)
        shutil.rmtree(cache / "wakes", ignore_errors=True)
        both = (usage([*command, wakes], cache) for wakes in ("flat", "regional"))
        print_row(f"no files, {case}", *both)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", type=Path, help="a scenario with no [wakes]")
    parser.add_argument("--large", action="store_true", help="also at ten times the cells")
    given = parser.parse_args()
    print("| case | flat, s | wakes add, s | of CPU, s | MB |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        whole_runs(given.scenario.resolve(), Path(folder))
        if given.large:
            scaling(given.scenario.resolve(), Path(folder) / "flat")


if __name__ == "__main__":
    main()
