"""`[reuse]`: what sending hydrogen through existing pipelines saves."""

from collections.abc import Mapping

import shapely

from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes
from northsea_p2h.common.progress import task
from northsea_p2h.options.base import Option
from northsea_p2h.options.reuse import offers
from northsea_p2h.options.reuse.allocation import Allocation
from northsea_p2h.options.reuse.outputs import ReuseOutputs
from northsea_p2h.options.reuse.screening import read_assets, screen
from northsea_p2h.scenario.reuse import Reuse
from northsea_p2h.sea.sea import InputMap, Sea
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study

_REMOTE_LANDFALL_KM = 30


class ReuseOption(Option):
    name = "reuse"

    def applies(self) -> bool:
        return self.scenario.reuse is not None

    def read(self, sea: Sea, notes: Notes) -> Mapping[str, InputMap]:
        assert self.scenario.reuse is not None
        self._assets = read_assets(self.scenario.reuse, sea, notes)
        return {}

    def results(self, study: Study, notes: Notes) -> OptionResults | None:
        settings = self.scenario.reuse
        assert settings is not None
        year = study.assumptions.model(settings.year or study.years[-1]).year
        with task("Screening pipelines for reuse"):
            model, sites = study.assumptions.model(year), study.sites_in(year)
            piping = model.piping(_chain(study, settings), sites)
            hubs = shapely.points(*study.sea.grid.centres_m(study.plan.platforms))
            screened = screen(self._assets, settings, year, study.sea, hubs, notes)
            land = study.sea.area.land.geometry.to_numpy()
            reach = offers.within_reach(screened, hubs, land, settings.max_distance_km)
            new_cost = study.price(piping.configuration, year).cluster_cost
            bookings = Allocation(offers.lines_of(screened, piping, settings))
            applicants = offers.applicants(piping, reach, new_cost, settings)
            alone = bookings.share_out(applicants)
            report = ReuseOutputs(
                study, settings, piping, screened, bookings, alone, set(applicants)
            )
            if remote := (report.clusters["landfall_km"] > _REMOTE_LANDFALL_KM).sum():
                notes.warn(
                    f"reuse: {remote} clusters come ashore over {_REMOTE_LANDFALL_KM} km from any "
                    "landing point, perhaps on an island, while new pipes must reach one. See "
                    "`landfall_km` in tables/reuse.csv, and add the terminal or drop the line."
                )
            return report.results()


def _chain(study: Study, settings: Reuse) -> str:
    """The configuration whose pipe is replaced: by default the run's first that has one."""
    model = study.assumptions.model()
    piped = [c for c in (*study.configurations, *model.configurations) if model.has_pipe(c)]
    if settings.configuration in piped or (piped and not settings.configuration):
        return settings.configuration or piped[0]
    raise InputError(
        f"reuse.configuration must be one with a new export pipeline. In {study.assumptions.name} "
        f"those are: {listing(dict.fromkeys(piped)) or 'none'}."
    )
