"""What the readers found, repaired or assumed, on its way to the user."""

import logging
from dataclasses import dataclass, field
from typing import Any

log = logging.getLogger("northsea_p2h")


@dataclass
class Notes:
    """Findings about one input, or about a whole run.

    `data check` prints them, and `provenance.json` stores them. Give a `Notes()` to
    `wind_climate` to read its `remarks` and `warnings` afterwards.
    """

    name: str = ""
    facts: dict[str, str] = field(default_factory=dict)
    """What the input is: `crs`, `resolution`, `range`, `cover` and the like."""
    remarks: list[str] = field(default_factory=list)
    """What was repaired or assumed, and needs no action."""
    warnings: list[str] = field(default_factory=list)
    """What may make the results wrong. Shared by a run and all its inputs."""
    inputs: list["Notes"] = field(default_factory=list, repr=False, compare=False)
    """The notes on every input. Shared likewise."""
    layer: Any = None
    """The scenario's description of this input, with its `path`, `licence` and `credit`."""

    def about(self, name: str, layer: Any = None) -> "Notes":
        """Start the notes on one input."""
        child = Notes(name, warnings=self.warnings, inputs=self.inputs, layer=layer)
        self.inputs.append(child)
        return child

    def remark(self, text: str) -> None:
        if text not in self.remarks:
            self.remarks.append(text)

    def warn(self, text: str) -> None:
        self.remark(text)
        line = f"{self.name}: {text}" if self.name else text
        if line not in self.warnings:
            self.warnings.append(line)
            log.warning(line)
