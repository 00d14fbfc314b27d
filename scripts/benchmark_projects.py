"""What projects add to a run: python scripts/benchmark_projects.py ZONES [SCENARIO]

ZONES is EMODnet's layer of wind farms, of which the planned and approved ones are ranked. Each case
is a process of its own, with the sea's layers and routes cached, but not the projects' routes.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def measure(scenario: str, zones: str, out: str) -> None:
    from northsea_p2h import Scenario, run

    settings = Scenario.from_file(scenario) if scenario else Scenario(assumptions="north-sea-2026")
    if zones:
        planned = {"path": zones, "where": {"status": ["Planned", "Approved"]}}
        settings = settings.changed(projects=planned)
    wall_s, cpu_s = time.perf_counter(), time.process_time()
    results = run(settings, out, report=False)
    figures = {"wall_s": time.perf_counter() - wall_s, "cpu_s": time.process_time() - cpu_s}
    print(json.dumps(figures | results.summary.get("projects", {})))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zones")
    parser.add_argument("scenario", nargs="?", default="", help="by default north-sea-2026")
    parser.add_argument("--measure", metavar="OUT", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.measure:
        return measure(given.scenario, given.zones, given.measure)
    with tempfile.TemporaryDirectory() as folder:

        def case(zones: str) -> dict[str, float]:
            out = Path(folder, "out")
            shutil.rmtree(out, ignore_errors=True)
            command = [sys.executable, __file__, zones, given.scenario, "--measure", str(out)]
            environment = os.environ | {"NORTHSEA_P2H_CACHE": f"{folder}/cache"}
            done = subprocess.run(command, env=environment, capture_output=True, text=True)
            if done.returncode:
                sys.exit(done.stderr)
            return dict(json.loads(done.stdout))

        case("")
        without = case("")
        print("| zones | on the map | their routes | added wall time | added CPU time |")
        print("|--:|--:|---|--:|--:|")
        for routes in ("searched", "cached"):
            found = case(given.zones)
            wall_s, cpu_s = (found[key] - without[key] for key in ("wall_s", "cpu_s"))
            print(
                f"| {found['count']} | {found['priced']} | {routes} | {wall_s:.1f} s "
                f"| {cpu_s:.1f} s |",
                flush=True,
            )


if __name__ == "__main__":
    main()
