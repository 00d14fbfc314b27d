"""Every file of a run."""

from pathlib import Path

from northsea_p2h.common.progress import task
from northsea_p2h.output.geotiff import write_geotiffs
from northsea_p2h.output.qgis import write_project
from northsea_p2h.output.store import write_data
from northsea_p2h.study.run_data import RunData


def write_files(run: RunData, folder: Path, report: bool) -> None:
    with task("Writing results"):
        write_data(run, folder)
    write_geotiffs(run.dataset, folder / "geotiff")
    write_project(run, folder / "northsea-p2h.qgs")
    if report:  # imported only now, as a run without them needs no plotting library
        from northsea_p2h.output.figures import write_figures
        from northsea_p2h.output.report import write_report

        write_figures(run, folder / "figures")
        write_report(run, folder / "report.html")
