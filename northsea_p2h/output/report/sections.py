"""The tables and closing notes of the report."""

from collections import defaultdict
from pathlib import PureWindowsPath
from typing import Any

from northsea_p2h.assumptions import set_files
from northsea_p2h.common.text import read_toml
from northsea_p2h.common.trees import flattened
from northsea_p2h.output.legends import configuration_titles, country_name, heading
from northsea_p2h.output.rasters import unit_label
from northsea_p2h.output.report.words import amount, in_sentence, series
from northsea_p2h.study.dataset import grid_of
from northsea_p2h.study.run_data import RunData

_OPTIMISTIC_SET = "fernandes-2020"
_MOST_DRIVERS, _LEAST_SHARE = 6, 0.005


def cost_rows(run: RunData) -> list[dict[str, Any]]:
    cases: dict[str, dict[int, dict[str, Any]]] = defaultdict(dict)
    for case in run.summary["results"]:
        cases[case["configuration"]][case["year"]] = case
    return [
        {
            "title": title,
            "unit": unit_label(cases[name][run.years[0]]["unit"]),
            "cases": [cases[name][year] for year in run.years],
        }
        for name, title in configuration_titles(run).items()
    ]


def country_rows(run: RunData) -> dict[str, Any]:
    summary = run.summary
    rows = [{**row, "name": country_name(code)} for code, row in summary["countries"].items()]
    return {
        "exclusions": {name: heading(name) for name in summary["excluded_share"]},
        "rows": sorted(rows, key=lambda row: -row["eligible_capacity_gw"]),
    }


def drivers(run: RunData) -> list[dict[str, Any]]:
    """For each configuration and year, the inputs that account for most of the spread."""
    if (table := run.tables.get("uncertainty_drivers")) is None:
        return []
    titles, known = configuration_titles(run), table[table["share_of_variance"] >= _LEAST_SHARE]
    return [
        {
            "title": f"{titles[name]}, {year}",
            "rows": rows.nlargest(_MOST_DRIVERS, "share_of_variance").to_dict("records"),
        }
        for (name, year), rows in known.groupby(["configuration", "year"], sort=False)
    ]


def main_settings(run: RunData) -> list[tuple[str, str]]:
    assumptions, turbine = run.assumptions, run.provenance["turbine"]
    models = [assumptions.model(year) for year in run.years]
    finance, layout, grid = models[0].finance, models[0].layout, grid_of(run.dataset)
    real = finance.prices == "real"
    rates = [m.finance.real_wacc if real else m.finance.nominal_wacc for m in models]
    changed = flattened(run.provenance["scenario"]["overrides"])
    settings = {
        "Assumption set": ". ".join(filter(None, (assumptions.name, assumptions.document.title))),
        "Source": assumptions.document.source,
        "Note": assumptions.document.note,
        "Changed for this run": "; ".join(f"{k} = {_shown(v)}" for k, v in changed.items()),
        "Price year": f"{assumptions.price_year}; costs are in {finance.prices} euros",
        "Cost of capital": f"{_span([100 * rate for rate in rates])} %, {finance.prices}",
        "Finance method": heading(finance.method),
        "Turbine": f"{_file_name(turbine['name'])}: {turbine['rating_mw']:g} MW, with its hub at "
        f"{turbine['hub_height_m']:g} m",
        "Power density": f"{turbine['rating_mw'] / (grid.cell_m / 1000) ** 2:.3g} MW/km², or one "
        f"turbine in each cell of {grid.cell_m:,.0f} m",
        "Farms and clusters": f"Up to {layout.farm_mw:,g} MW and {layout.cluster_mw:,g} MW",
        "Fixed foundations": f"To a depth of {_span([m.layout.max_fixed_depth_m for m in models])}"
        " m; floating beyond",
        "Import benchmark": run.summary.get("imports", {}).get("source"),
    }
    return [(name, text) for name, text in settings.items() if text]


def all_values(run: RunData) -> list[tuple[str, str]]:
    return [(key, _shown(value)) for key, value in run.assumptions.values().items()]


def credits(run: RunData) -> list[dict[str, str]]:
    """A row for each layer. Folders are left out: the report is passed on to others."""
    layers = defaultdict(list)
    for row in run.provenance["inputs"]:
        layers[row["name"], row["credit"], row["licence"]].append(_file_name(row["path"]))
    return [
        {
            "name": heading(
                name.replace("exclusions.", "exclusion: ").replace("[", " ").strip("]")
            ),
            "files": files[0] + (f" and {len(files) - 1} more" if len(files) > 1 else ""),
            "credit": credit,
            "licence": licence,
        }
        for (name, credit, licence), files in layers.items()
    ]


def limits(run: RunData) -> list[tuple[str, str]]:
    summary = run.summary
    applied = [in_sentence(heading(name)) for name in summary["excluded_share"]]
    found = [
        (
            "There are no wakes between farms.",
            "Each farm meets undisturbed wind, so yields at full build-out are too high and costs "
            "too low. The error grows along the supply curve.",
        ),
        (
            "Costs are at the landing point.",
            "They leave out the onshore grid and pipelines, taxes and the market value of the "
            "energy. They are costs, not prices.",
        ),
        (
            "Exclusions are only those supplied.",
            (f"This run applied: {series(applied)}." if applied else "This run applied none.")
            + " Any other use of the sea is ignored, so an open site need not be one that could "
            "get a permit.",
        ),
    ]
    if is_optimistic(run):
        text = (
            "That set reproduces a study of 2020, and gives every price that this run didn't "
            "change. Use dea-2025 for present-day costs."
        )
        found.append((f"The prices of {_OPTIMISTIC_SET} are far below today's.", text))
    if summary["no_data_gw"] > 0:
        text = f"Nothing is built there, which leaves out {amount(summary['no_data_gw'], 'GW')}."
        found.append(("Part of the area lacks depth or wind data.", text))
    return found


def is_optimistic(run: RunData) -> bool:
    """A user's set that is based on it has another name, but inherits its source."""
    document = run.assumptions.document
    source = read_toml(set_files()[_OPTIMISTIC_SET])["source"]
    return document.name == _OPTIMISTIC_SET or document.source == source


def _span(values: list[float]) -> str:
    return " to ".join(dict.fromkeys(f"{value:.3g}" for value in (values[0], values[-1])))


def _shown(value: object) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_shown, value))
    if isinstance(value, float):
        return f"{value:.12g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _file_name(path: str) -> str:
    # Results may have been made on another system; a Windows path takes both separators.
    return PureWindowsPath(path).name
