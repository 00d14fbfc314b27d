"""The tables and closing notes of the report."""

from collections import defaultdict
from pathlib import PureWindowsPath
from typing import Any

import numpy as np

from northsea_p2h.common.trees import flattened
from northsea_p2h.data.countries import country_name
from northsea_p2h.output import quotes
from northsea_p2h.output.headline import headline_of, landings, ranking_configurations
from northsea_p2h.output.legends import configuration_titles, heading
from northsea_p2h.output.wording import amount, cost, in_sentence, series, shown, unit_label
from northsea_p2h.study.dataset import grid_of
from northsea_p2h.study.run_data import RunData

_MOST_DRIVERS, _LEAST_SHARE = 6, 0.005


def country_rows(run: RunData) -> dict[str, Any]:
    summary, landed = run.summary, landings(run)
    rows = [
        {**row, **landed.loc[code], "code": code, "name": country_name(code)}
        for code, row in summary["countries"].items()
    ]
    return {
        "exclusions": {name: heading(name) for name in summary["excluded_share"]},
        "rows": sorted(rows, key=lambda row: -row["eligible_capacity_gw"]),
        "total": {**summary, **landed.sum(), "name": "All"},
    }


def project_rows(run: RunData) -> dict[str, Any] | None:
    """The projects in the last year, ranked by the first of the headline's costs."""
    if (table := run.tables.get("projects")) is None:
        return None
    names = ranking_configurations(run)
    table, titles = table[table["year"] == run.years[-1]], configuration_titles(run)
    cases = [table[table["configuration"] == name].set_index("project_id") for name in names]
    on_map = run.layers["projects"]["project_id"].tolist() if "projects" in run.layers else []
    texts = ["name", "country", "excluded_by", "note"]
    ranked = cases[0].sort_values("cost", kind="stable").astype(dict.fromkeys(texts, object))
    rows = [
        row
        | {
            "excluded_by": row["excluded_by"].replace("_", " "),
            "position": on_map.index(key) if key in on_map else None,
            "costs": [
                cost(value, case["unit"][key], False) if np.isfinite(value) else ""
                for case in cases
                for value in [case["cost"][key]]
            ],
        }
        for key, row in ranked.fillna(dict.fromkeys(texts, "")).to_dict("index").items()
    ]
    columns = [
        (titles[n], unit_label(c["unit"].iloc[0])) for n, c in zip(names, cases, strict=True)
    ]
    return {"columns": columns, "rows": rows}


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
        "Changed for this run": "; ".join(f"{k} = {shown(v)}" for k, v in changed.items()),
        "Price year": f"{assumptions.price_year}; {assumptions.money}",
        "Wakes and state of the sea": heading(quotes.sea_state(run)),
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
    return [(key, shown(value)) for key, value in run.assumptions.values().items()]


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
    wakes = {
        "flat": (
            "There are no wakes between farms.",
            "Each farm meets undisturbed wind, so yields at full build-out are too high and costs "
            "too low. The error grows along the supply curve. `--wakes regional` counts them.",
        ),
        "regional": (
            "Wakes between farms are an estimate.",
            "They come from a quick model that is fitted to published simulations. No sea has yet "
            "been built as densely as this, so nothing measured can confirm them.",
        ),
    }
    found = [
        wakes[quotes.wake_model(run)],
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
    if headline_of(run).dated:
        text = (
            "That set reproduces a study of 2020, and gives every price that this run didn't "
            "change. Use north-sea-2026 for present-day costs."
        )
        found.append(("The prices of fernandes-2020 are far below today's.", text))
    if headline_of(run).planned:
        text = (
            "The model fills the open sea in order of cost. It doesn't follow any government's "
            "zones, and prices the whole build-out at one year's costs."
        )
        found.append(("The build-out is the cheapest of its size.", text))
    if summary["no_data_gw"] > 0:
        text = f"Nothing is built there, which leaves out {amount(summary['no_data_gw'], 'GW')}."
        found.append(("Part of the area lacks depth or wind data.", text))
    return found


def _span(values: list[float]) -> str:
    return " to ".join(dict.fromkeys(f"{value:.3g}" for value in (values[0], values[-1])))


def _file_name(path: str) -> str:
    # Results may have been made on another system; a Windows path takes both separators.
    return PureWindowsPath(path).name
