"""A user's table of turbine failures."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from northsea_p2h.common.errors import listing
from northsea_p2h.data.tables import read_table, squeezed
from northsea_p2h.scenario.maintenance import Failure

_NUMBERS = {
    "per_turbine_year": ("per_turbine_year", "failures_per_turbine_year", "failure_rate", "rate"),
    "repair_h": ("repair_h", "repair_hours", "repair_time_h"),
    "parts_eur": ("parts_eur", "material_eur", "materials_eur"),
    "technicians": ("technicians", "crew"),
}
_LONG_NAMES = {
    "crewtransfervessel": "ctv",
    "serviceoperationvessel": "sov",
    "servicevessel": "sov",
    "jackupvessel": "jackup",
    "anchorhandler": "ahts",
}


def read_failures(path: Path, vessels: Sequence[str]) -> dict[str, Failure]:
    """Each row by its line in the file. Other columns, such as a name, are for the reader."""
    table = read_table(path, ("vessel", *_NUMBERS))
    column, known = table.require("vessel"), {squeezed(name): name for name in vessels}
    typed = [squeezed(cell) for cell in table.text(column)]
    named = [known.get(name) or known.get(_LONG_NAMES.get(name, "")) for name in typed]
    unknown = [name is None for name in named]
    table.refuse(column, unknown, f"is no vessel. Choose from: {listing(vessels)}")
    numbers = {
        key: table.numbers(table.require(*names), 0, np.inf) for key, names in _NUMBERS.items()
    }
    return {
        f"line {line}": Failure.parse(
            {"vessel": named[i], **{key: float(values[i]) for key, values in numbers.items()}},
            f"{path}, line {line}",
        )
        for i, line in enumerate(table.cells.index)
    }
