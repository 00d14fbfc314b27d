"""A QGIS project that opens a run's GeoTIFFs and GeoPackage, grouped and styled."""

from collections.abc import Sequence
from pathlib import Path

from pyproj import CRS

from northsea_p2h.output import quotes
from northsea_p2h.output.colours import SEA
from northsea_p2h.output.headline import headline_of
from northsea_p2h.output.qgis.tree import layer_tree
from northsea_p2h.output.rasters import OutputMap
from northsea_p2h.output.templates import templates_in
from northsea_p2h.output.xlsx import NOT_XML
from northsea_p2h.study.dataset import grid_of
from northsea_p2h.study.run_data import RunData


def write_project(run: RunData, maps: Sequence[OutputMap], path: Path) -> None:
    """The project finds `geotiff/` and `clusters.gpkg` beside itself, wherever it is moved."""
    grid, tree = grid_of(run.dataset), layer_tree(run, maps)
    crs, headline = CRS(grid.crs), headline_of(run)
    templates = templates_in(__name__, ".")
    text = templates.get_template("project.xml.j2").render(
        title=quotes.title(run),
        headline=quotes.sentence(run),
        notice=quotes.NOTICE.replace("`", "") if headline.dated else "",
        basis=quotes.basis(run),
        credits=list(dict.fromkeys(row["credit"] for row in run.provenance["inputs"])),
        tree=tree,
        layers=list(tree.layers()),
        crs=crs,
        degrees_wkt=CRS(4326).to_wkt(),
        authority=":".join(crs.to_authority(min_confidence=100) or ()),
        extent={
            "xmin": grid.west_m,
            "ymin": grid.north_m - grid.rows * grid.cell_m,
            "xmax": grid.west_m + grid.columns * grid.cell_m,
            "ymax": grid.north_m,
        },
        background=dict(zip(("Red", "Green", "Blue"), bytes.fromhex(SEA[1:]), strict=True)),
    )
    path.write_text(NOT_XML.sub(" ", text), encoding="utf-8")
