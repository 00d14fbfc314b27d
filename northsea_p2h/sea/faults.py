"""What becomes of a layer that can't be used: a run stops, and a check goes on."""

from collections.abc import Iterator
from contextlib import contextmanager

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.builtin_layers import FOLDER
from northsea_p2h.data.gis.placement import Bounds, Misplaced
from northsea_p2h.scenario.layers import Layer

ERROR = "error"


class CheckNotes(Notes):
    """With these notes, a layer's error becomes its fact ERROR, and the next layer is read."""


REGION_DEG = 8


@contextmanager
def reading(
    name: str, layer: Layer, notes: Notes, spare_near_deg: Bounds | None = None
) -> Iterator[Notes]:
    """The notes on one layer, while it is read.

    A small study area may well miss a layer that was made for its region. One that reaches the
    window `spare_near_deg` only gets a warning.
    """
    about = notes.about(name, layer)
    try:
        yield about
    except InputError as error:
        if isinstance(error, Misplaced) and spare_near_deg and error.reaches(spare_near_deg):
            about.facts["cover"] = "0.0 %"
            about.warn(f"{error.path.name} has nothing in the study area.")
            return
        fault = error
        if isinstance(error, Misplaced) and error.path.is_relative_to(FOLDER):
            fault = InputError(
                f"The built-in {error.path.name} covers only the North Sea. For another sea, give "
                "[study_area], [landing_points], [[wind]] and [[bathymetry]] in the scenario. "
                "Otherwise check the study area's `crs` and axis order."
            )
        about.facts[ERROR] = str(fault)
        if not isinstance(notes, CheckNotes):
            raise fault from fault.__cause__
