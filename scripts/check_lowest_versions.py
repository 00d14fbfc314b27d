"""Install the lowest version of each declared dependency, and run a small box on them.

Needs uv, which the extra `dev` brings. Run it with Python 3.11: the oldest releases have no wheels
for later ones.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
SMALL_BOX = "[grid]\nbounds = [5.5, 54.0, 7.5, 55.2]\n"
HOURLY_WIND = CHECKOUT / "northsea_p2h" / "data" / "builtin" / "moray_firth.nc"
COMMANDS: list[list[str | Path]] = [
    ["run", "--help"],
    ["data", "list"],
    ["data", "check", "box.toml"],
    ["wind", HOURLY_WIND, "--out", "climate.nc"],
    ["run", "box.toml", "--year", "2030", "--out", "outputs"],
]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        # Without the checkout on the path, so that it is the installed package that runs.
        environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
        environment["NORTHSEA_P2H_CACHE"] = str(work / "cache")

        def call(*command: str | Path) -> None:
            words = [str(word) for word in command]
            print("$", *words, flush=True)
            if subprocess.run(
                words, cwd=work, env=environment, stdout=subprocess.DEVNULL
            ).returncode:
                raise SystemExit("That failed. Raise the faulty lower bound in pyproject.toml.")

        python = work / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        uv = (sys.executable, "-m", "uv")
        call(*uv, "venv", "--python", sys.executable, work / "venv")
        call(*uv, "pip", "install", "--python", python, "--resolution", "lowest-direct", CHECKOUT)
        (work / "box.toml").write_text(SMALL_BOX, encoding="utf-8")
        for command in COMMANDS:
            call(python, "-m", "northsea_p2h", *command)
        summary = json.loads((work / "outputs" / "summary.json").read_text(encoding="utf-8"))
    first = summary["results"][0]
    print(
        f"The lowest versions work: {summary['capacity_gw']:.2f} GW, and a lowest "
        f"{first['configuration']} cost of {first['min_cost']:.4f} {first['unit']}."
    )


if __name__ == "__main__":
    main()
