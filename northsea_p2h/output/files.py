"""Every file of a run."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import call
from pathlib import Path
from typing import Any

from northsea_p2h.common.parallel import parallel_map
from northsea_p2h.common.progress import task, track
from northsea_p2h.output import store
from northsea_p2h.output.geotiff import write_geotiff
from northsea_p2h.output.headline import with_headline
from northsea_p2h.output.qgis import write_project
from northsea_p2h.output.quotes import stamps
from northsea_p2h.output.rasters import OutputMap, written_maps
from northsea_p2h.output.results_nc import write_maps
from northsea_p2h.output.workbook import write_results
from northsea_p2h.study.run_data import RunData

WORKBOOK = "results.xlsx"


def slow_imports(report: bool) -> list[str]:
    """The modules that `write_files` will load."""
    return ["northsea_p2h.output.report"] * report + ["h5py"]


def write_files(run: RunData, folder: Path, report: bool) -> None:
    run = with_headline(run)
    maps = written_maps(run)
    if report:
        _write_with_report(run, maps, folder)
    else:
        with task("Writing results"):
            _write_data(run, maps, folder, workbook=True)


def _write_data(run: RunData, maps: Sequence[OutputMap], folder: Path, workbook: bool) -> None:
    def in_python() -> None:
        store.write_tables(run, folder)
        write_project(run, maps, folder / "northsea-p2h.qgs")
        store.write_geopackage(run, folder)
        if workbook:
            write_results(run, folder / WORKBOOK, replan=False)

    def maps_of(some: Sequence[OutputMap]) -> None:
        for raster in some:
            write_geotiff(raster, run.dataset, stamps(run, raster.year), folder / "geotiff")

    # One thread holds Python's lock while the others compress, which needs none.
    first, *rest = (partial(maps_of, maps[i::3]) for i in range(3))
    netcdf = partial(write_maps, run.dataset, folder / "results.nc")
    jobs: list[Callable[[], None]] = [in_python, first, netcdf, *rest]
    list(parallel_map(call, jobs))


def _write_with_report(run: RunData, maps: Sequence[OutputMap], folder: Path) -> None:
    # Imported only now, as a run without a report needs no plotting library.
    from northsea_p2h.output.figures import gallery
    from northsea_p2h.output.report import page_data, write_report

    wanted = dict(gallery.wanted(run))

    def draw(*names: str) -> list[gallery.Preview]:
        return [
            gallery.write(wanted[name](run), folder / "figures" / f"{name}.png") for name in names
        ]

    def on_open_sea() -> list[gallery.Preview]:
        """All that needs the sea without exclusions, which one process then plans once."""
        write_results(run, folder / WORKBOOK, replan=True)
        return draw(*(name for name in wanted if name in gallery.REPLANNING))

    files = partial(_write_data, run, maps, folder, workbook=False)
    jobs: list[Callable[[], Any]] = [files, on_open_sea, partial(page_data, run, maps)]
    jobs += [partial(draw, name) for name in wanted if name not in gallery.REPLANNING]
    done = track(parallel_map(call, jobs, on="processes"), "Writing results and figures", len(jobs))
    _, replanned, data, *drawn = done
    previews = {preview.name: preview for some in (replanned, *drawn) for preview in some}
    write_report(run, folder / "report.html", data, [previews[name] for name in wanted])
