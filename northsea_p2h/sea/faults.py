"""What becomes of a layer that can't be used: a run stops, and a check goes on."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.builtin_layers import FOLDER
from northsea_p2h.data.gis.placement import Bounds, Misplaced

ERROR = "error"
OnError = Literal["raise", "record"]
"""With "record", a layer's error becomes its fact ERROR, and the next layer is read."""
REGION_DEG = 8
OTHER_SEA = "For another sea, give [study_area], [landing_points], [[wind]] and [[bathymetry]]"


@contextmanager
def reading(
    name: str,
    layer: object,
    notes: Notes,
    spare_near_deg: Bounds | None = None,
    on_error: OnError = "raise",
) -> Iterator[Notes]:
    """The notes on one layer, or on other settings with a `path`, while it is read.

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
                f"The built-in {error.path.name} covers only the North Sea. {OTHER_SEA} in the "
                "scenario. Otherwise check the study area's `crs` and axis order."
            )
        about.facts[ERROR] = str(fault)
        if on_error == "raise":
            raise fault from fault.__cause__
