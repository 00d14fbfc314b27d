"""Keeps the clusters with the cheapest electricity out of a study."""

from northsea_p2h.common.notes import Notes
from northsea_p2h.options.base import Option
from northsea_p2h.scenario import RESERVE
from northsea_p2h.sea.sea import with_builtin_layers
from northsea_p2h.study.study import Study, cheapest_for_electricity


class ReserveOption(Option):
    name = RESERVE

    def applies(self) -> bool:
        exclusions = with_builtin_layers(self.scenario).exclusions or {}
        return RESERVE in self.scenario.applied(list(exclusions))

    def adjust(self, study: Study, notes: Notes) -> Study:
        taken = cheapest_for_electricity(study, self.scenario.limits.electricity_reserve_gw)
        reserve = study.cluster_map(taken, False, bool)
        return study.replanned({**study.sea.excluded, RESERVE: reserve})
