"""Assumption sets: TOML in, chains out.

`load_assumptions` reads a set, `Assumptions.model` resolves it for a year, and
`YearAssumptions.chain` gives the parts that `economics.pricing` prices.
"""

from northsea_p2h.assumptions.assumption_set import Assumptions
from northsea_p2h.assumptions.loading import DEFAULT_SET, load_assumptions, set_files

__all__ = ["DEFAULT_SET", "Assumptions", "load_assumptions", "set_files"]
