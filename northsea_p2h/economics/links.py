"""The choice between export links, such as AC and DC, made for each cluster."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Self

import numpy as np
from pydantic import Field

from northsea_p2h.common.units import Values
from northsea_p2h.economics.parts.base import Part, Stage
from northsea_p2h.economics.pricing import costs_at, pass_through


class CheapestLink(Part):
    """Stands for whichever of its `links` brings each cluster's electricity ashore for least."""

    needs = "electricity"
    has_own_rates = False

    links: tuple[str, ...] = Field(min_length=1)
    """Groups of parts, or single parts."""
    _links: tuple[tuple[Part, ...], ...] = ()

    def between(self, links: Iterable[Iterable[Part]]) -> Self:
        """A copy that holds the parts of each link."""
        part = self.model_copy()
        part._links = tuple(map(tuple, links))
        return part

    def priced_parts(self) -> dict[str, Part]:
        return {
            k: p for link in self._links for part in link for k, p in part.priced_parts().items()
        }

    def apply(self, stage: Stage) -> Stage:
        ends = [pass_through(stage, link)[-1] for link in self._links]
        own = [end.items[len(stage.items) :] for end in ends]
        supply_eur = costs_at(stage).cluster_eur_per_year
        costs = [
            (supply_eur + costs_at(replace(end, items=items)).cluster_eur_per_year)
            / end.flow.per_gross_mwh
            for end, items in zip(ends, own, strict=True)
        ]
        best = np.nan_to_num(costs, nan=np.inf).argmin(0)
        chosen = (
            item.with_amounts(
                partial(_paid, stage.sites.to_cells(best == i) if item.per_turbine else best == i)
            )
            for i, items in enumerate(own)
            for item in items
        )
        flow = replace(
            stage.flow,
            rated_mw=np.choose(best, [end.flow.rated_mw for end in ends]),
            per_gross_mwh=np.choose(best, [end.flow.per_gross_mwh for end in ends]),
        )
        return replace(stage, flow=flow, items=(*stage.items, *chosen))


def _paid(built: Values, eur: Values) -> Values:
    return np.where(built, eur, 0.0)
