"""report.html: one file that needs no network, with the findings, a map and supply curves."""

import re
from importlib.resources import files
from pathlib import Path

import jinja2

from northsea_p2h.common.progress import task
from northsea_p2h.output import legends
from northsea_p2h.output.report import findings, payload, sections, words
from northsea_p2h.study.run_data import RunData

_SCRIPTS = ("common.js", "map.js", "curve.js", "page.js")


def write_report(run: RunData, path: Path) -> None:
    with task("Writing the report"):
        templates = jinja2.Environment(
            loader=jinja2.PackageLoader(__name__, "assets"),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        templates.filters.update(cost=words.cost, amount=words.amount, share=words.share)
        assets = files(__name__) / "assets"
        page = templates.get_template("report.html.j2").render(
            summary=run.summary,
            provenance=run.provenance,
            assumptions=run.assumptions,
            optimistic=sections.is_optimistic(run),
            years=run.years,
            titles=legends.configuration_titles(run),
            findings=findings.findings(run),
            added_findings=findings.added_findings(run),
            costs=sections.cost_rows(run),
            countries=sections.country_rows(run),
            drivers=sections.drivers(run),
            settings=sections.main_settings(run),
            values=sections.all_values(run),
            inputs=sections.credits(run),
            limits=sections.limits(run),
            data=payload.page_data(run),
            styles=[_leaflet("leaflet.css"), (assets / "report.css").read_text("utf-8")],
            leaflet=_leaflet("leaflet.js"),
            script="\n".join((assets / name).read_text("utf-8") for name in _SCRIPTS),
        )
        path.write_text(page, encoding="utf-8")


def _leaflet(name: str) -> str:
    """With its licence notice, and without its pointers to files that aren't there."""
    text = (files("xstatic.pkg.leaflet") / "data" / name).read_text("utf-8")
    return re.sub(r"//# sourceMappingURL=\S+|background-image: url\(images/.*?\);", "", text)
