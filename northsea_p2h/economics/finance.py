"""From any bill to a yearly cost, by annuities or by a ledger of cash flows."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field, model_validator

from northsea_p2h.common.settings import NonNegative, Settings, Share
from northsea_p2h.common.units import Floats
from northsea_p2h.economics.bill import Ageing, Phase

Rate = Annotated[float, Field(ge=0, le=0.5)]
SHARED_PHASES = ("link", "island")
"""Built once for all the farms of a hub."""


class Capital(Settings):
    """The ingredients of a nominal WACC."""

    debt_share: Annotated[float, Field(ge=0, lt=1)]
    debt_rate: Rate
    tax_rate: Share
    risk_free_rate: Rate
    market_premium: Rate
    country_premium: Rate = 0
    unlevered_beta: NonNegative

    @property
    def wacc(self) -> float:
        equity_share, after_tax = 1 - self.debt_share, 1 - self.tax_rate
        beta = self.unlevered_beta * (1 + after_tax * self.debt_share / equity_share)
        equity_rate = self.risk_free_rate + beta * self.market_premium + self.country_premium
        return equity_share * equity_rate + self.debt_share * self.debt_rate * after_tax


class Finance(Settings):
    source: str = ""
    method: Literal["annuity", "cash_flow"] = "annuity"
    wacc: Rate | None = None
    wacc_basis: Literal["real", "nominal"] = "real"
    capital: Capital | None = None
    """Gives the WACC where `wacc` is absent."""
    prices: Literal["real", "nominal"] = "real"
    decommissioning: Literal["at_start", "at_end"] = "at_start"
    inflation: Annotated[float, Field(ge=-0.05, le=0.5)] = 0
    horizon_years: Annotated[int, Field(ge=2, le=400)] = 30
    construction_shares: tuple[Share, ...] = ()
    """The share of an investment spent in each year of building. Empty: built overnight."""
    interest_during_construction: bool = False
    """Whether annuities repay the interest on those shares too. Cash flows always do."""
    residual_value: bool = True
    upkeep_on_spent_price: bool = False
    """Base maintenance and decommissioning on the inflated outlay, and inflate them again."""

    @model_validator(mode="after")
    def _coherent(self) -> "Finance":
        if self.wacc is None and self.capital is None:
            raise ValueError("give `wacc`, or its ingredients under [finance.capital].")
        if self.construction_shares and abs(sum(self.construction_shares) - 1) > 1e-6:
            raise ValueError("construction_shares must add up to 1.")
        if len(self.construction_shares) + 1 >= self.horizon_years:
            raise ValueError("horizon_years ends before anything is delivered. Lengthen it.")
        if self.prices == "nominal" and self.method == "annuity":
            raise ValueError("nominal prices need finance.method = 'cash_flow'.")
        return self

    @property
    def nominal_wacc(self) -> float:
        if self.wacc is None:
            assert self.capital is not None
            return self.capital.wacc
        real = self.wacc_basis == "real"
        return (1 + self.wacc) * (1 + self.inflation) - 1 if real else self.wacc

    @property
    def real_wacc(self) -> float:
        return (1 + self.nominal_wacc) / (1 + self.inflation) - 1

    @property
    def construction_factor(self) -> float:
        """An investment with its interest until the last year of building, over the investment."""
        if not (self.interest_during_construction and self.construction_shares):
            return 1.0
        return float(np.polyval(self.construction_shares, 1 + self.real_wacc))


class Charges(NamedTuple):
    """What one euro of each kind of cost weighs."""

    investment: float
    decommissioning: float
    maintenance: float
    running: float


def annuity(rate: float, years: float) -> float:
    """The yearly payment that repays one euro."""
    return 1 / years if abs(rate) < 1e-12 else rate / (1 - (1 + rate) ** -years)


def mean_output_share(ageing: Ageing) -> float:
    """The output of an average year over that of new equipment."""
    return 1 - ageing.per_year * (_whole(ageing.life_years) - 1) / 2


@lru_cache(maxsize=4096)
def yearly_charges(
    finance: Finance, life_years: float, phase: Phase, ageing: Ageing, on_island: bool
) -> Charges:
    """Euros a year for each euro, such that their sum over a mean year's output is the cost."""
    if finance.method == "annuity":
        rate = finance.real_wacc
        repayment = annuity(rate, life_years)
        wait = (1 + rate) ** -life_years if finance.decommissioning == "at_end" else 1
        return Charges(repayment * finance.construction_factor, repayment * wait, 1, 1)
    ledger = Ledger(finance, 0, 0 if on_island else None)
    years_of_output = ledger.sales_value(ledger.output(ageing)) / mean_output_share(ageing)
    return Charges(
        *(ledger.present(flow) / years_of_output for flow in ledger.flows(life_years, phase))
    )


def nominal_over_real(finance: Finance) -> float:
    """A flat price in the set's money over the real price that earns as much."""
    if finance.prices == "real":
        return 1.0
    ledger = Ledger(finance)
    output = ledger.output(Ageing())
    return ledger.present(output * ledger.price_index) / ledger.present(output)


@dataclass(frozen=True)
class Ledger:
    """Cash flows year by year for one farm, after Bakker (2024), section 4.4 and appendix B.3.

    Start years count from the first year of the horizon.
    """

    finance: Finance
    farm_start: int = 0
    island_start: int | None = None

    @property
    def years(self) -> Floats:
        # Building overnight is spending in a year before the horizon.
        return np.arange(float(self.finance.horizon_years + (not self.finance.construction_shares)))

    @property
    def price_index(self) -> Floats:
        return (1 + self.finance.inflation) ** (self.years + 1)

    @property
    def first_delivery(self) -> int:
        return self._start("plant") + len(self._shares("plant"))

    def present(self, flow: Floats) -> float:
        return float(flow @ (1 + self.finance.nominal_wacc) ** -self.years)

    def output(self, ageing: Ageing) -> Floats:
        """Each year's output over that of new equipment."""
        age = self.years - self.first_delivery
        return np.where(age >= 0, 1 - ageing.per_year * (age % _whole(ageing.life_years)), 0)

    def sales_value(self, output: Floats) -> float:
        """The present value of selling each year's output at a price of one, real or nominal."""
        return self.present(output * (self.price_index if self.finance.prices == "real" else 1))

    def flows(self, life_years: float, phase: Phase) -> Floats:
        """For each field of Charges (rows), the nominal cost in each year of one euro of it."""
        index, shares, life = self.price_index, np.array(self._shares(phase)), _whole(life_years)
        investment, decommissioning, maintenance, running = flows = np.zeros((4, index.size))
        for begin in range(self._start(phase), index.size - shares.size, life):
            first = begin + shares.size
            last = min(first + life, index.size) - 1
            outlay = shares * index[begin:first]
            investment[begin:first] += outlay
            base = outlay.sum() if self.finance.upkeep_on_spent_price else 1
            maintenance[first : last + 1] += base * index[first : last + 1]
            if self.finance.decommissioning == "at_end":
                decommissioning[last] += base * index[last]
            else:
                decommissioning[begin:first] += outlay
            if self.finance.residual_value:
                investment[last] -= outlay.sum() * (1 - (last - first + 1) / life)
        running[self.first_delivery :] = index[self.first_delivery :]
        return flows

    def _shares(self, phase: Phase) -> tuple[float, ...]:
        return (1.0,) if phase == "island" else self.finance.construction_shares or (1.0,)

    def _start(self, phase: Phase) -> int:
        if phase in SHARED_PHASES:
            return self.island_start or 0
        if phase == "plant" and self.island_start is not None:
            return max(self.farm_start, self.island_start + bool(self.finance.construction_shares))
        return self.farm_start


def _whole(years: float) -> int:
    return max(1, round(years))
