"""Any hydrogen chain in two forms: delivering as it produces, and delivering a steady flow."""

from northsea_p2h.assumptions import Assumptions
from northsea_p2h.common.errors import InputError
from northsea_p2h.economics.parts.storage import Battery, Cavern
from northsea_p2h.economics.pricing import Chain

_CAVERN_PARTS = ("salt_cavern_line", "salt_cavern_compressor", "salt_cavern")


def cavern_in(chain: Chain) -> Cavern | None:
    return next((part for part in chain if isinstance(part, Cavern)), None)


def as_produced(chain: Chain) -> Chain:
    """Without its cavern, and the line and compressor that serve it."""
    if cavern_in(chain) is None:
        return chain
    return tuple(p for p in chain if p.category != "storage" or isinstance(p, Battery))


def firm(assumptions: Assumptions, configuration: str, year: int | None) -> Chain:
    """With a cavern: its own, or else the one that every set may draw on."""
    model = assumptions.model(year)
    chain = model.chain(configuration)
    if cavern_in(chain):
        return chain
    added = tuple(model.parts[name] for name in _CAVERN_PARTS if model.parts[name].enabled)
    if cavern_in(added) is None:
        raise InputError("Firm supply needs a cavern. Set parts.salt_cavern.enabled = true.")
    for part in added:  # outside any chain, a part that can't be repriced is left as it is
        years = {assumptions.tree["parts"][part.name]["price_year"], assumptions.price_year}
        if len(years) > 1 and not years <= assumptions.document.price_index.keys():
            raise InputError(
                f"{assumptions.origin}: parts.{part.name} is in other prices than the set. Give "
                f"{min(years)} and {max(years)} under [price_index]."
            )
    return (*chain, *added)
