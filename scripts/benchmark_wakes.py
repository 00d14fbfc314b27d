"""What regional wakes add to a run: python scripts/benchmark_wakes.py SCENARIO [--large]

Each case is a process of its own that writes no files. An untimed run first compiles the kernels
and caches the layers and routes, so that only the wakes differ between the cases.
"""

import argparse
import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TEN_TIMES_MW_KM2 = 36


def measure(scenario: str, wakes: str, density: float) -> None:
    from northsea_p2h import run

    overrides = {"layout.power_density_mw_km2": density} if density else {}
    built_gw = 300 if wakes == "regional" else None
    wall_s, cpu_s = time.perf_counter(), time.process_time()
    results = run(scenario, overrides=overrides, wakes=wakes, built_gw=built_gw)
    figures = {
        "wall_s": time.perf_counter() - wall_s,
        "cpu_s": time.process_time() - cpu_s,
        "peak_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        "cells": int(results.clusters["turbines"].sum()),
        "curves": len(results.summary["results"]),
    }
    print(json.dumps(figures))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", help="a scenario with a flat wake loss, at 3.6 MW/km²")
    parser.add_argument("--large", action="store_true", help="also at ten times the cells")
    parser.add_argument("--measure", nargs=2, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.measure:
        return measure(given.scenario, given.measure[0], float(given.measure[1]))
    print("| cells | orders | influence matrix | added wall time | added CPU time | added memory |")
    print("|--:|--:|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as cache:

        def case(wakes: str, density: float) -> dict[str, float]:
            command = [sys.executable, __file__, given.scenario, "--measure", wakes, str(density)]
            environment = os.environ | {"NORTHSEA_P2H_CACHE": cache}
            done = subprocess.run(command, env=environment, capture_output=True, text=True)
            if done.returncode:
                sys.exit(done.stderr)
            return dict(json.loads(done.stdout))

        for density in (0, TEN_TIMES_MW_KM2) if given.large else (0,):
            case("flat" if density else "regional", density)
            shutil.rmtree(Path(cache) / "wakes", ignore_errors=True)
            flat = case("flat", density)
            for matrix in ("computed", "cached"):
                found = case("regional", density)
                wall_s, cpu_s, mb = (found[k] - flat[k] for k in ("wall_s", "cpu_s", "peak_mb"))
                print(
                    f"| {found['cells']:,} | {found['curves']} | {matrix} | {wall_s:.1f} s "
                    f"| {cpu_s:.1f} s | {mb:,.0f} MB |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
