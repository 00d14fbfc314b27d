"""The switch for sizing the electrolyser, whatever a set calls it."""

from typing import Annotated

from pydantic import Field, model_validator

from northsea_p2h.economics.parts.base import Part


class SizingPart(Part):
    """It costs nothing. In a chain, it makes `pricing` choose each cluster's size ratio."""

    model_name = "sizing"

    ratio: Annotated[float, Field(gt=0, le=1)] | None = None
    """One ratio everywhere, in place of the cheapest."""
    lowest_ratio: Annotated[float, Field(ge=0.05, lt=1)]

    @model_validator(mode="after")
    def _in_use(self) -> "SizingPart":
        if self.ratio is not None and not self.enabled:
            raise ValueError("it has a ratio, but is switched off. Set enabled = true as well.")
        return self
