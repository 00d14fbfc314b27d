"""Draws the pictures of the README and the tutorial. Needs the `test` extra, and Chromium."""

import contextlib
import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from manual_steps import DOCS, follow
from PIL import Image
from playwright.sync_api import sync_playwright

import northsea_p2h


def keep(picture: Path | io.BytesIO, name: str) -> None:
    target = DOCS / "pictures" / f"{name}.png"
    Image.open(picture).convert("RGB").save(target, optimize=True)
    print(f"{target}: {target.stat().st_size / 1000:.0f} kB")


def first_screen(page_file: Path) -> io.BytesIO:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 1000})
        page.goto(page_file.resolve().as_uri())
        page.wait_for_timeout(2000)
        return io.BytesIO(page.screenshot())


def command(arguments: list[str]) -> None:
    subprocess.run([sys.executable, "-m", "northsea_p2h", *arguments], check=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        chains = ["offshore", "cheapest"]
        results = northsea_p2h.run(assumptions="north-sea-2026", years=2030, configurations=chains)
        results.plot.cost_maps().savefig("map.png", dpi=130)
        keep(Path("map.png"), "map")
        follow("tutorial.md", command)
        keep(first_screen(Path("outputs/report.html")), "report")
        for name in ("exclusions", "projects"):
            keep(Path(f"mine/figures/{name}.png"), name)


if __name__ == "__main__":
    main()
