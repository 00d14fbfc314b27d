"""report.html: one file that needs no network, with the findings, a map and supply curves."""

import base64
import re
from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

from northsea_p2h.output import legends, quotes, wording
from northsea_p2h.output.figures.gallery import Preview
from northsea_p2h.output.headline import headline_of, with_headline
from northsea_p2h.output.rasters import written_maps
from northsea_p2h.output.report import findings, sections
from northsea_p2h.output.report.payload import page_data
from northsea_p2h.output.templates import templates_in
from northsea_p2h.study.run_data import RunData

__all__ = ["page_data", "write_report"]

_SCRIPTS = ("common.js", "places.js", "map.js", "curve.js", "cluster.js", "page.js")
_FIGURE_BYTES = 3_600_000
"""Figures beyond so many bytes are only linked."""


def write_report(
    run: RunData,
    path: Path,
    data: Mapping[str, Any] | None = None,
    figures: Sequence[Preview] = (),
) -> None:
    """`data` is that of `page_data`, if it is at hand."""
    run = with_headline(run)
    templates = templates_in(__name__, "assets")
    templates.filters.update(
        cost=wording.cost, amount=wording.amount, share=wording.share, unit=wording.unit_label
    )
    assets, headline = files(__name__) / "assets", headline_of(run)
    page = templates.get_template("report.html.j2").render(
        name=quotes.title(run),
        summary=run.summary,
        provenance=run.provenance,
        headline=headline,
        sentence=quotes.sentence(run),
        quotes=quotes.quotes(run, headline),
        range_note=quotes.range_note(headline),
        scope=quotes.scope(run),
        partial_reach=quotes.partial_reach(run),
        alone=quotes.stands_alone(run),
        notice=quotes.NOTICE,
        basis=quotes.basis(run),
        wakes=quotes.wake_model(run) != "flat",
        years=run.years,
        titles=legends.configuration_titles(run),
        findings=findings.findings(run),
        added_findings=quotes.added_findings(run),
        countries=sections.country_rows(run),
        projects=sections.project_rows(run),
        drivers=sections.drivers(run),
        figures=list(zip(figures, _pictures(figures), strict=True)),
        settings=sections.main_settings(run),
        values=sections.all_values(run),
        inputs=sections.credits(run),
        limits=sections.limits(run),
        data=data or page_data(run, written_maps(run)),
        styles=[_leaflet("leaflet.css"), (assets / "report.css").read_text("utf-8")],
        leaflet=_leaflet("leaflet.js"),
        script="\n".join((assets / name).read_text("utf-8") for name in _SCRIPTS),
    )
    path.write_text(page, encoding="utf-8")


def _pictures(figures: Sequence[Preview]) -> list[str]:
    pictures, room = [], _FIGURE_BYTES
    for figure in figures:
        text = base64.b64encode(figure.webp).decode("ascii")
        room -= len(text)
        pictures.append(f"data:image/webp;base64,{text}" if room >= 0 else "")
    return pictures


def _leaflet(name: str) -> str:
    """With its licence notice, and without its pointers to files that aren't there."""
    text = (files("xstatic.pkg.leaflet") / "data" / name).read_text("utf-8")
    return re.sub(r"//# sourceMappingURL=\S+|background-image: url\(images/.*?\);", "", text)
