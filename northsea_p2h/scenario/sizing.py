"""The `[sizing]` table of a scenario."""

from typing import Annotated, Any

from pydantic import Field

from northsea_p2h.scenario.layers import OptionTable, Places


class Sizing(OptionTable):
    ratio: Annotated[float, Field(gt=0, le=1)] | None = None
    """One ratio of electrolyser to wind. By default each cluster gets its cheapest."""
    storage_share: Annotated[float, Field(ge=0, le=2)] | None = None
    """The cavern's size over a year's output, such as `simulate` finds."""
    caverns: Places | None = None

    @property
    def overrides(self) -> dict[str, Any]:
        given = {
            "parts.sizing.enabled": True,
            "parts.sizing.ratio": self.ratio,
            "parts.salt_cavern.storage_share": self.storage_share,
        }
        return {key: value for key, value in given.items() if value is not None}
