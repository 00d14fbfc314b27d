"""Whether each cluster's export pipe delivers its pressure, and what the pipes are."""

from typing import Any

import numpy as np
import pandas as pd

from northsea_p2h.common.errors import listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.economics.gas import M_PER_INCH, pipe_outlet_bar
from northsea_p2h.economics.parts.base import Stage
from northsea_p2h.economics.parts.pipes import Pipe, StandardPipe
from northsea_p2h.economics.pipes.piping import PIPELINE, SIZED
from northsea_p2h.economics.pricing import stages
from northsea_p2h.options.base import Option
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study


class HydraulicsOption(Option):
    name = "hydraulics"

    def results(self, study: Study, notes: Notes) -> OptionResults | None:
        """For the run's last year, whose flows are the largest."""
        model = study.assumptions.model(study.years[-1])
        tables, checks, supposed = [], [], []
        for name in study.hydrogen_configurations:
            chain = model.chain(name)
            if any(isinstance(part, StandardPipe) and part.paid_share < 1 for part in chain):
                supposed.append(name)
            for at, pipe in enumerate(chain):
                if pipe.heading == PIPELINE and isinstance(pipe, Pipe):
                    table = _pipes(stages(chain, study.sites_in(model.year))[at], at)
                    tables.append(table.assign(configuration=name, year=model.year))
                    checks.append({"configuration": name, **_check(table, model.gas.delivery_bar)})
        if supposed:
            notes.warn(
                f"{listing(supposed)}: these suppose a reusable pipeline on every export route. "
                "Most routes have none; [reuse] in a scenario finds those that do."
            )
        if SIZED in model.parts and model.parts[SIZED].enabled and not tables:
            notes.warn(
                f"parts.{SIZED} changes nothing: no configuration of this run has a new pipe."
            )
        if not tables:
            return None
        first = ["configuration", "year", "cluster_id"]
        table = pd.concat(tables, ignore_index=True)
        summary = {"year": model.year, "delivery_bar": model.gas.delivery_bar, "results": checks}
        return OptionResults(
            tables={"export_pipes": table[[*first, *table.columns.drop(first)]]},
            summary=summary,
            findings=_findings(summary),
        )


def _pipes(stage: Stage, position: int) -> pd.DataFrame:
    gas, pipe = stage.conditions.gas, stage.chain.parts[position]
    assert isinstance(pipe, Pipe)
    bore_m, lines, length_km, inlet_bar, flow_kg_h = pipe.size(stage)
    outlet_bar = pipe_outlet_bar(inlet_bar, flow_kg_h / lines, length_km, bore_m)
    table = pd.DataFrame(
        {
            "cluster_id": np.arange(stage.sites.wind_mw.size),
            "capacity_gw": stage.sites.wind_mw / 1000,
            "length_km": length_km,
            "flow_kg_h": flow_kg_h,
            "lines": lines,
            "diameter_in": np.round(gas.outer_m(bore_m) / M_PER_INCH, 3),
            "bore_m": bore_m,
            "inlet_bar": inlet_bar,
            "outlet_bar": np.where(outlet_bar > 0, outlet_bar, np.nan),
        }
    )
    return table[np.isfinite(flow_kg_h * stage.flow.per_gross_mwh)]


def _check(pipes: pd.DataFrame, delivery_bar: float) -> dict[str, Any]:
    short = ~(pipes["outlet_bar"] >= delivery_bar - 0.01)
    capacity_gw = pipes["capacity_gw"]
    return {
        "clusters": len(pipes),
        "clusters_short": int(short.sum()),
        "clusters_without_flow": int(pipes["outlet_bar"].isna().sum()),
        "share_of_capacity_short": float(capacity_gw[short].sum() / (capacity_gw.sum() or 1)),
    }


def _findings(summary: dict[str, Any]) -> list[str]:
    worst = max(summary["results"], key=lambda check: check["clusters_short"])
    if not worst["clusters_short"]:
        return []
    return [
        f"At full flow the export pipe can't deliver {summary['delivery_bar']:g} bar for "
        f"{worst['clusters_short']:,} of {worst['clusters']:,} clusters "
        f"({worst['share_of_capacity_short'] * 100:.0f} % of the capacity; "
        f"{worst['configuration']}, {summary['year']}). To price pipes that can, set "
        f"parts.{SIZED}.enabled=true."
    ]
