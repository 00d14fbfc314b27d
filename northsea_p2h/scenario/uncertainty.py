"""The `[uncertainty]` table of a scenario."""

from typing import Annotated, Any

from pydantic import Field

from northsea_p2h.common.settings import Positive
from northsea_p2h.scenario.layers import OneOrMany, OptionTable


class Uncertainty(OptionTable):
    draws: Annotated[int, Field(ge=16, le=20_000)] = 1000
    seed: Annotated[int, Field(ge=0)] = 0
    years: Annotated[tuple[int, ...], OneOrMany] = ()
    """By default the last year of the run."""
    target_eur_per_kg: Positive | None = None
    target_eur_per_mwh: Positive | None = None
    inputs: dict[str, Any] = {}
    """A distribution for each dotted key. If there are any, they replace the set's own."""
