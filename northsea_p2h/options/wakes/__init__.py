"""`[wakes]` and `[landing_limits]`: a sea that is built cluster by cluster."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from northsea_p2h.common.errors import InputError, listing, suggest
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.parallel import parallel_map
from northsea_p2h.common.progress import track
from northsea_p2h.options.base import Option
from northsea_p2h.options.wakes.other_farms import read_other_farms
from northsea_p2h.options.wakes.outputs import build_out_results
from northsea_p2h.scenario import OTHER_FARMS
from northsea_p2h.scenario.wakes import plain_name
from northsea_p2h.sea.exclusions import footprint
from northsea_p2h.sea.sea import InputMap, Sea
from northsea_p2h.study.build_out.build_out import BuildOut, gigawatts
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.siting import turbine_of
from northsea_p2h.study.study import Study
from northsea_p2h.wind.wakes import WakeModel


class WakesOption(Option):
    name = "wakes"

    def applies(self) -> bool:
        model, asked = self.assumptions.model(), self.scenario.wakes
        return bool(asked or model.regional_wakes or model.landing_limits.applies)

    def read(self, sea: Sea, notes: Notes) -> Mapping[str, InputMap]:
        model, self._farms = self.assumptions.model(), None
        self._note_idle_keys(notes)
        self._check_limits(sea, notes)
        if model.regional_wakes:
            if len({self.assumptions.model(year).wakes for year in self.assumptions.years}) > 1:
                raise InputError("wakes: the wind is the same in all years. Give one value a key.")
            reach_km = WakeModel(turbine_of(model), model.regional_wakes).reach_km
            self._farms = read_other_farms(self.scenario, sea, reach_km, notes)
        return {}

    def adjust(self, study: Study, notes: Notes) -> Study:
        if self._farms is None:
            return study
        study, sea = replace(study, other_farms=self._farms), study.sea
        own = self._farms.geometry[self._farms["exclusion"] == ""].to_numpy()
        if own.size and (taken := footprint(own, sea.grid) & sea.area.inside).any():
            taken |= sea.excluded.get(OTHER_FARMS, False)
            return study.replanned({**sea.excluded, OTHER_FARMS: taken})
        return study

    def results(self, study: Study, notes: Notes) -> OptionResults | None:
        if (build_out := study.build_out) is None:
            return None
        for year in track(_built_years(study, build_out), "Building the sea", len(study.years)):
            _note_state(build_out, year, notes)
        return build_out_results(study, build_out)

    def _note_idle_keys(self, notes: Notes) -> None:
        model, asked = self.assumptions.model(), self.scenario.wakes
        if asked is None or model.regional_wakes:
            return
        # With model = "flat" spelt out, the rest may be kept for a comparison.
        keys: tuple[str, ...] = () if asked.model else ("strength", "rose", "farms")
        keys += () if asked.model or model.landing_limits.applies else ("built_gw",)
        if idle := [f"wakes.{key}" for key in keys if getattr(asked, key) is not None]:
            notes.warn(
                f"{self.assumptions.name} has a flat wake loss, so nothing depends on "
                f'{listing(idle)}. Add --wakes regional, or model = "regional" under [wakes].'
            )

    def _check_limits(self, sea: Sea, notes: Notes) -> None:
        limits, points = self.assumptions.model().landing_limits, sea.landing_points
        if not limits.applies or points.empty:
            return
        known = set(map(plain_name, points["name"]))
        for name in (name for name in limits.named_point_gw if plain_name(name) not in known):
            notes.warn(
                f"landing_limits.named_point_gw: no landing point near the study area is called "
                f"'{name}', so it limits nothing. {suggest(name, set(points['name']))}"
            )
        own = [key.rpartition(".") for key in self.scenario.all_overrides]
        codes = set(points["country"])
        for code in (code for table, _, code in own if table == "landing_limits.country_gw"):
            if code not in codes:
                notes.warn(
                    f"landing_limits.country_gw: no landing point lies in '{code}', so it limits "
                    f"nothing. Their countries are: {listing(sorted(codes))}."
                )


def _built_years(study: Study, build_out: BuildOut) -> Iterator[int]:
    """Each year, once its state and orders are known. The first fills what the threads share."""

    def build(year: int) -> int:
        build_out.state(year)
        for name in study.configurations:
            build_out.order(name, year)
        return year

    yield build(study.years[0])
    yield from parallel_map(build, study.years[1:])


def _note_state(build_out: BuildOut, year: int, notes: Notes) -> None:
    state, asked_gw = build_out.state(year), build_out.built_gw(year)
    if np.isnan(state.rank).all() and build_out.is_limited:
        notes.warn(
            "The landing limits leave room for no cluster, so every supply curve is empty. Raise "
            "them under [landing_limits], or lower layout.cluster_mw."
        )
    elif state.built_gw + 1e-6 < asked_gw < np.inf:
        bound = "the sea and its landing limits allow" if build_out.is_limited else "the sea holds"
        asked = build_out.scenario.wakes
        when = f" in {year}" if asked and isinstance(asked.built_gw, dict) else ""
        notes.warn(
            f"wakes.built_gw = {asked_gw:g}{when} is more than {bound}. All that can be is built: "
            f"{gigawatts(state.built_gw)}."
        )
