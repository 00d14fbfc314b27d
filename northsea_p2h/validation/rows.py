"""One published figure against ours."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    case: str
    published: float | None
    """None for a figure of ours that stands beside the published ones, such as a corrected one."""
    computed: float
    unit: str
    tolerance: float
    """The largest difference that counts as agreement, in `unit`."""
    note: str = ""
    calibrated: bool = False
    """An input was solved from the published results, so that agreement proves little."""

    @property
    def status(self) -> str:
        if self.published is None:
            return "unpublished"
        if not abs(self.computed - self.published) <= self.tolerance:
            return "differs"
        return "calibrated" if self.calibrated else "reproduced"


def within(
    share: float,
    case: str,
    published: float,
    computed: float,
    unit: str,
    note: str = "",
    calibrated: bool = False,
) -> Row:
    """A row whose tolerance is a share of the published figure."""
    return Row(case, published, float(computed), unit, share * abs(published), note, calibrated)
