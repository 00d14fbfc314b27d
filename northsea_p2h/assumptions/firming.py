"""Any hydrogen chain in two forms: delivering as it produces, and delivering a steady flow."""

from northsea_p2h.assumptions.year import YearAssumptions
from northsea_p2h.common.errors import InputError
from northsea_p2h.economics.parts.base import Chain
from northsea_p2h.economics.parts.storage import Battery, Cavern

_CAVERN_PARTS = ("salt_cavern_line", "salt_cavern_compressor", "salt_cavern")


def as_produced(chain: Chain) -> Chain:
    """Without its cavern, and the line and compressor that serve it."""
    if chain.find(Cavern) is None:
        return chain
    return chain.with_parts(p for p in chain if p.category != "storage" or isinstance(p, Battery))


def firm(model: YearAssumptions, configuration: str) -> Chain:
    """With a cavern: its own, or else the one that every set may draw on."""
    chain = model.chain(configuration)
    if chain.find(Cavern):
        return chain
    added = [model.parts[name] for name in _CAVERN_PARTS if model.parts[name].enabled]
    model.require_converted(added)
    chain = chain.with_parts((*chain, *added))
    if chain.find(Cavern) is None:
        raise InputError("Firm supply needs a cavern. Set parts.salt_cavern.enabled = true.")
    return chain
