"""Time the main job in fresh processes, and print the table of docs/performance.md.

    python scripts/benchmark_run.py [SCENARIO.toml] [--quick]

Each case has an empty cache, after one small run that compiles the kernels.
"""

import argparse
import json
import logging
import os
import sys
import tempfile
import time
from subprocess import PIPE
from typing import Any

import psutil

DEA_2030 = {"assumptions": "dea-2025", "years": [2030], "report": False}
RANGES = {
    "finance.wacc": {"low": 0.02, "high": 0.10},
    "wind.yield_factor": {"distribution": "normal", "relative": True, "sd": 0.04},
}
CASES: dict[str, dict[str, Any]] = {
    "whole run": {},
    "`--no-report`": {"report": False},
    "cash flows, no report": {"report": False, "overrides": {"finance.method": "cash_flow"}},
    "`[sizing]`, no report": {"report": False, "sizing": {}},
    "`[maintenance]`": {"maintenance": {}},
    "`[maintenance]`, no report": {"report": False, "maintenance": {}},
    "1,000 draws for 2050, no report": {"report": False, "uncertainty": {"inputs": RANGES}},
    "`dea-2025`, 2030, no report": DEA_2030,
    "the same with 1,000 draws": {**DEA_2030, "uncertainty": {}},
    "ten times the cells": {"overrides": {"layout.power_density_mw_km2": 36}},
}
WARM_UP = {"grid": {"bounds": [6.5, 54, 7.5, 54.6]}, "sizing": {}, "maintenance": {}}


def one_case(scenario: str, changes: dict[str, Any], out: str) -> None:
    from dataclasses import replace

    from northsea_p2h import run
    from northsea_p2h.scenario import resolve_scenario

    logging.disable()
    report = changes.pop("report", True)
    results = run(resolve_scenario(scenario or None, **changes), out, report=report)
    done = time.time()
    study, cells = replace(results.data.study), int((results.dataset["country"] >= 0).sum())
    del results
    maps = len(study.results)
    print(json.dumps({"done": done, "pricing_s": time.time() - done, "maps": maps, "cells": cells}))


def measure(scenario: str, changes: dict[str, Any]) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable,
            __file__,
            scenario,
            "--case",
            json.dumps(changes),
            f"{folder}/out",
        ]
        environment = {**os.environ, "NORTHSEA_P2H_CACHE": f"{folder}/cache"}
        start, peak = time.time(), 0
        process = psutil.Popen(command, stdout=PIPE, env=environment)
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        found = json.loads(process.stdout.read())
    return {**found, "run_s": found["done"] - start, "peak_gb": peak / 1e9}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", nargs="?", default="", help="by default the built-in data")
    parser.add_argument("--quick", action="store_true", help="only the first two cases")
    parser.add_argument("--case", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.case:
        return one_case(arguments.scenario, json.loads(arguments.case[0]), arguments.case[1])
    measure("", WARM_UP)
    print("| case | cells | maps | layouts and pricing | whole process | peak memory |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, changes in list(CASES.items())[: 2 if arguments.quick else None]:
        print(
            "| {name} | {cells:,} | {maps} | {pricing_s:.1f} s | "
            "{run_s:.0f} s | {peak_gb:.2f} GB |".format(
                name=name, **measure(arguments.scenario, changes)
            ),
            flush=True,
        )


if __name__ == "__main__":
    main()
