"""Time the main jobs as whole processes, and print the tables of docs/performance.md.

    git worktree add ../before 3aab5b3
    python -m pip install --target ../atlite-only atlite
    python scripts/benchmark_run.py SCENARIO.toml --against ../before --atlite ../atlite-only

Each time is the median of `--repeats`, taken in turns, after a small run that compiles the kernels.
Memory comes from a round of its own.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median_low

from processes import CHECKOUT, Usage, measure

COMMAND = ("-m", "northsea_p2h")
REPRICED = ("--year", 2030, "--set", "finance.wacc=0.07", "--no-report")
SITE = ("site", "--config", "in_turbine", "--depth", 30, "--distance", 100)
TODAY = 'assumptions = "north-sea-2026"\n'
OPTIONS = {
    "`north-sea-2026`, with report": (TODAY, ()),
    "`--no-report`": (TODAY, ("--no-report",)),
    "`[sizing]`, no report": (f"{TODAY}[sizing]", ("--no-report",)),
    "`[maintenance]`, no report": (f"{TODAY}[maintenance]", ("--no-report",)),
    "`[uncertainty]`, 2030, no report": (f"{TODAY}[uncertainty]", ("--year", 2030, "--no-report")),
}
WARM_UP = "[grid]\nbounds = [6.5, 54, 7.5, 54.6]\n[sizing]\n[maintenance]\n"


def main_jobs(scenario: Path, checkout: Path, memory: bool) -> dict[str, Usage]:
    with tempfile.TemporaryDirectory() as folder:
        run = ("run", scenario, "--out")
        jobs = {
            "first run, with report": (*run, Path(folder, "first")),
            "one year at another WACC, no report": (*run, Path(folder, "next"), *REPRICED),
            "`site`": (*SITE, "--capacity-factor", 0.55),
        }
        cache = Path(folder, "cache")
        return {n: measure((*COMMAND, *job), cache, checkout, memory) for n, job in jobs.items()}


def run_text(scenario: str, flags: tuple[object, ...], checkout: Path = CHECKOUT) -> list[Usage]:
    """A first run of a scenario on the built-in data, and a second at another WACC."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scenario.toml")
        path.write_text(scenario, encoding="utf-8")
        run = (*COMMAND, "run", path, "--out", Path(folder, "out"), *flags)
        changes = (), ("--set", "finance.wacc=0.07")
        return [measure((*run, *some), Path(folder, "cache"), checkout) for some in changes]


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def shown(usage: Usage) -> str:
    return f"{usage.seconds:.{1 + (usage.seconds < 1)}f} s, {usage.peak_mb:,.0f} MB"


def race(scenario: Path, checkouts: list[Path], repeats: int) -> None:
    watched = [main_jobs(scenario, checkout, memory=True) for checkout in checkouts]
    rounds = [[main_jobs(scenario, c, memory=False) for c in checkouts] for _ in range(repeats)]
    header = ["job", "this checkout", *(["the other", "speed"] if checkouts[1:] else [])]
    print_row(*header)
    print_row(*["---"] * len(header))
    for job in rounds[0][0]:
        own, *others = ([turn[i][job] for turn in rounds] for i in range(len(checkouts)))
        cells = [
            shown(Usage(median_low(usages).seconds, once[job].peak_mb))
            for usages, once in zip((own, *others), watched, strict=True)
        ]
        for other in others:
            ratios = sorted(b.seconds / a.seconds for a, b in zip(own, other, strict=True))
            cells.append(f"{median_low(ratios):.1f} × ({ratios[0]:.1f} to {ratios[-1]:.1f})")
        print_row(job, *cells)


def script(name: str, *arguments: object) -> None:
    print(flush=True)
    subprocess.run([sys.executable, CHECKOUT / "scripts" / name, *map(str, arguments)])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("scenario", type=Path, help="one with a flat wake loss")
    parser.add_argument("--against", type=Path, help="another checkout of northsea-p2h")
    parser.add_argument("--atlite", type=Path, help="its folder; times hourly wind too")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--quick", action="store_true", help="only the first table")
    given = parser.parse_args()
    scenario, others = given.scenario.resolve(), [given.against.resolve()] if given.against else []
    run_text(TODAY + WARM_UP, ("--no-report",))
    for checkout in others:
        run_text(WARM_UP, ("--no-report",), checkout)
    race(scenario, [CHECKOUT, *others], given.repeats)
    if given.quick:
        return
    print("\n| on the built-in data | first run | at another WACC |\n|---|---|---|")
    for name, (text, flags) in OPTIONS.items():
        print_row(name, *map(shown, run_text(text, flags)))
    script("benchmark_wakes.py", scenario)
    if given.atlite:
        script("benchmark_wind.py", "--atlite", given.atlite, *(f"--against={c}" for c in others))


if __name__ == "__main__":
    main()
