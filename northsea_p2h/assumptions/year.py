"""An assumption set in one year: validated, at one price level, and able to build its chains."""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

from pydantic import Field, model_validator

from northsea_p2h.assumptions.assembly import Assembly, require_name, require_names
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.settings import Settings
from northsea_p2h.economics.bill import Currency, Product
from northsea_p2h.economics.conditions import Conditions, Layout, Trends, WindAssumptions
from northsea_p2h.economics.finance import Finance
from northsea_p2h.economics.gas import Gas
from northsea_p2h.economics.maintenance.vessels import Vessels
from northsea_p2h.economics.parts import storage
from northsea_p2h.economics.parts.base import Chain, Part
from northsea_p2h.economics.pipes.piping import PIPELINE, SIZED, Piping
from northsea_p2h.economics.pipes.sized_pipe import SizedPipe
from northsea_p2h.economics.pricing import Costs, price
from northsea_p2h.economics.sites import Sites
from northsea_p2h.scenario.wakes import LandingAssumptions, WakeAssumptions

P = TypeVar("P", bound=Part)


class Configuration(Settings):
    title: str = ""
    chain: tuple[str, ...] = Field(min_length=1)
    """Parts and groups of parts, in the order that the energy passes them."""
    default: bool = True
    coproduction_with: str | None = None
    """The chain that takes the wind which makes no hydrogen. By default the set's reference."""


class YearAssumptions(Settings):
    year: int
    currency: Currency = Currency()
    finance: Finance
    wind: WindAssumptions
    layout: Layout
    gas: Gas = Gas()
    trends: Trends = Trends()
    wakes: WakeAssumptions | None = None
    """None in results from before the regional model."""
    landing_limits: LandingAssumptions = LandingAssumptions()
    parts: dict[str, Part]
    groups: dict[str, tuple[str, ...]] = {}
    configurations: dict[str, Configuration] = Field(min_length=1)
    electricity_reference: str | None = None
    """As the set gives it. Read `reference_electricity`."""
    unconverted: dict[str, str] = {}
    """Parts in prices that the index lacks, each with the error that a chain with it raises."""

    @model_validator(mode="after")
    def _linked(self) -> "YearAssumptions":
        for part in self.parts.values():
            require_names(part, self.parts, self.trends.shares)
        for name in self.trends.compounding:
            require_name("trends.compounding", "trend", name, self.trends.shares)
        for name in self.configurations:
            if not name.isidentifier():
                raise ValueError(
                    f"configurations.{name}: use letters, digits and _, a letter first."
                )
        cables = self.configurations_for("electricity")
        if (reference := self.electricity_reference) is not None:
            require_name("reference_electricity", "electricity configuration", reference, cables)
        # Both name columns and files, where case may make no difference.
        for names in (self.configurations, {part.heading for part in self.parts.values()}):
            for a, b in pairwise(sorted(names, key=str.lower)):
                if a.lower() == b.lower():
                    raise ValueError(f"'{a}' and '{b}' differ only in case. Write them alike.")
        return self

    @property
    def conditions(self) -> Conditions:
        shared = self.finance, self.wind, self.layout, self.gas
        return Conditions(self.year, *shared, self._trend_shares, self.currency)

    @property
    def regional_wakes(self) -> WakeAssumptions | None:
        """None where the wake loss is flat."""
        return self.wakes if self.wakes and self.wakes.model == "regional" else None

    def chain(self, configuration: str) -> Chain:
        """A configuration's parts in order, each with all that it needs to be priced."""
        chain = self.listed_chain(configuration)
        self.require_converted(chain.priced_parts.values())
        if vessels := chain.find(Vessels):
            return chain.replacing(vessels, self._at_work(vessels))
        return chain

    def listed_chain(self, configuration: str) -> Chain:
        """The same to look at, but not to price: no file is read, and no price is checked."""
        return Chain(configuration, self._parts_of[configuration], self.conditions)

    def price(self, configuration: str, sites: Sites) -> Costs:
        return price(self.chain(configuration), sites)

    def product(self, configuration: str) -> Product:
        return self.listed_chain(configuration).product

    def configurations_for(
        self, product: Product, among: Iterable[str] | None = None
    ) -> tuple[str, ...]:
        """Those that deliver a product: of the whole set, or of `among`."""
        names = self.configurations if among is None else among
        return tuple(name for name in names if self.product(name) == product)

    @property
    def reference_electricity(self) -> str | None:
        """The configuration that stands for electricity: in headlines, reserves and comparisons."""
        cables = self.configurations_for("electricity")
        usual = "hvdc" if "hvdc" in cables else next(iter(cables), None)
        return self.electricity_reference or usual

    def partner(self, configuration: str) -> str:
        """The electricity chain beside a hydrogen one."""
        if self.product(configuration) != "hydrogen":
            raise InputError(
                f"'{configuration}' makes no hydrogen. Name a hydrogen configuration; a share of 0 "
                "gives its electricity chain alone."
            )
        name = self.configurations[configuration].coproduction_with or self.reference_electricity
        if name is None or name not in self.configurations_for("electricity"):
            raise InputError(
                f"configurations.{configuration}.coproduction_with names no electricity chain of "
                "this set. Name one, choose a set that has one, or give a hydrogen share of 1."
            )
        return name

    def enabled(self, kind: type[P]) -> P | None:
        """The set's part of this kind, if it is switched on."""
        return next((p for p in self.parts.values() if isinstance(p, kind) and p.enabled), None)

    def vessels(self) -> Vessels | None:
        """The maintenance option's part, ready to be priced, if it is switched on."""
        part = self.enabled(Vessels)
        return part and self._at_work(part)

    def has_pipe(self, configuration: str) -> bool:
        return any(part.heading == PIPELINE for part in self._parts_of[configuration])

    def piping(self, configuration: str, sites: Sites) -> Piping:
        """A configuration priced with the set's own pipe, even where the option replaces that."""
        chain, stand_in = self.chain(configuration), self.parts.get(SIZED)
        if sized := chain.find(SizedPipe):
            return sized.piping(chain, sites)
        if not isinstance(stand_in, SizedPipe):
            raise InputError(f"parts.{SIZED} is missing or has another model. Restore it.")
        return Piping.of(chain, sites, stand_in, stand_in.supply_bar)

    def require_buildable(self, configuration: str, depth_m: float, distance_km: float) -> None:
        """Name the limit that keeps a configuration from one site, if one does."""
        chain = self.listed_chain(configuration)
        for part in chain.priced_parts.values():
            if part.max_depth_m is not None and depth_m > part.max_depth_m:
                raise InputError(
                    f"'{configuration}' can't be built in {depth_m:g} m of water. Give a depth up "
                    f"to {part.max_depth_m:g} m, or raise parts.{part.name}.max_depth_m."
                )
        for part in chain:
            if part.max_length_km and (part.length_km or distance_km) > part.max_length_km:
                others = (
                    name
                    for name in self.configurations_for(chain.product)
                    if self.configurations[name].default
                    and not any(each.max_length_km for each in self._parts_of[name])
                )
                choice = " or ".join(others) or "a shorter distance"
                raise InputError(
                    f"'{configuration}' can't be built {distance_km:g} km out: its longest link is "
                    f"{part.max_length_km:g} km (parts.{part.name}.max_length_km). Choose {choice}."
                )

    def require_converted(self, parts: Iterable[Part]) -> None:
        for part in parts:
            if part.name in self.unconverted:
                raise InputError(self.unconverted[part.name])

    @property
    def siting(self) -> tuple[object, ...]:
        """All that the grid, the wind on it and the layouts depend on."""
        left_out = {"source", "shear", "yield_factor", "max_fixed_depth_m", "min_floating_depth_m"}
        wind, layout = (table.model_dump(exclude=left_out) for table in (self.wind, self.layout))
        return *wind.values(), self.wind.shear, *layout.values()

    @cached_property
    def _trend_shares(self) -> dict[str, float]:
        return {name: self.trends.share(name, self.year) for name in self.trends.shares}

    @cached_property
    def _parts_of(self) -> dict[str, tuple[Part, ...]]:
        assembly = Assembly(self.parts, self.groups)
        return {
            name: assembly.chain(f"configurations.{name}", configuration.chain)
            for name, configuration in self.configurations.items()
        }

    def _at_work(self, part: Vessels) -> Vessels:
        # Its readers load pandas, which would double the time that a plain site takes.
        from northsea_p2h.assumptions.maintenance.vessels import with_records  # loads pandas

        chains = map(self.listed_chain, self.configurations_for("hydrogen"))
        fuel_chains = tuple(
            chain.without(Vessels, storage.Battery)
            for chain in chains
            if not any(each.name in self.unconverted for each in chain.priced_parts.values())
        )
        return with_records(part, self.wind.shear, fuel_chains)
