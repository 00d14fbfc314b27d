"""Lease areas and other polygons, each priced as a project of its own."""

from collections.abc import Mapping

from northsea_p2h.common.notes import Notes
from northsea_p2h.common.progress import task
from northsea_p2h.data.builtin_layers import builtin_layer, is_builtin
from northsea_p2h.options.base import Option
from northsea_p2h.options.projects.layout import lay_out
from northsea_p2h.options.projects.outputs import project_results
from northsea_p2h.options.projects.polygons import read_projects
from northsea_p2h.scenario.projects import Projects
from northsea_p2h.sea.faults import reading
from northsea_p2h.sea.sea import InputMap, Sea
from northsea_p2h.study.option_results import OptionResults
from northsea_p2h.study.study import Study

_SOURCE = {"path", "licence", "credit"}


class ProjectsOption(Option):
    name = "projects"

    def applies(self) -> bool:
        return self.scenario.projects is not None

    def read(self, sea: Sea, notes: Notes) -> Mapping[str, InputMap]:
        layer, density = (
            self.scenario.projects,
            self.assumptions.model().layout.power_density_mw_km2,
        )
        assert layer is not None
        if is_builtin(layer):
            layer = builtin_layer(Projects, layer.path.name, **layer.model_dump(exclude=_SOURCE))
        with reading("projects", layer, notes) as self._notes:
            self._polygons = read_projects(layer, sea, density, self._notes)
        return {}

    def results(self, study: Study, notes: Notes) -> OptionResults:
        with task("Pricing projects"):
            projects = [lay_out(polygon, study) for polygon in self._polygons]
            return project_results(projects, study, self._notes)
