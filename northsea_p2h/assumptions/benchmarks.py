"""Auction prices and other people's estimates, to set beside our costs."""

from functools import cache
from pathlib import Path
from typing import Literal

from northsea_p2h.common.settings import Positive, Settings
from northsea_p2h.common.text import read_toml


class Site(Settings):
    """A uniform site. The capacity factor is gross."""

    depth_m: Positive
    distance_km: Positive
    capacity_factor: Positive


class Benchmark(Settings):
    """A published figure or range, converted to real euros of `Benchmarks.price_year`."""

    name: str
    published: str
    """The figure in its source's own money, and what it includes."""
    low: Positive
    high: Positive
    recalled: str = ""
    """What of it is recalled and unchecked."""
    fitted: str = ""
    """How `north-sea-2026` leans on it, if it does."""


class CostBenchmark(Benchmark):
    """Per MWh of electricity or per kg of hydrogen."""

    product: Literal["electricity", "hydrogen"]
    kind: Literal["price", "estimate"]
    """An auction's price also pays for leases and grid charges, and ends before the farm does."""
    year: int = 2025
    """Of the investment decision."""
    floating: bool = False
    site: str
    configuration: str = "cheapest"


class InvestmentBenchmark(Benchmark):
    """Per kW of wind, for some categories of a bill."""

    site: str
    configuration: str = "cheapest"
    categories: tuple[str, ...]


class PriceBenchmark(Benchmark):
    """The twin of one key of the set."""

    key: str
    unit: str


class Benchmarks(Settings):
    price_year: int
    sites: dict[str, Site]
    costs: tuple[CostBenchmark, ...]
    investments: tuple[InvestmentBenchmark, ...]
    prices: tuple[PriceBenchmark, ...]
    dc_break_even: Benchmark
    """In km."""


@cache
def load_benchmarks() -> Benchmarks:
    path = Path(__file__).with_suffix(".toml")
    return Benchmarks.parse(read_toml(path), path)
