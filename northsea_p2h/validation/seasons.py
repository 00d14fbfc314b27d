"""Hourly output by calendar month, and the storage that the seasons alone call for."""

import numpy as np
import pandas as pd

from northsea_p2h.common.units import Floats
from northsea_p2h.economics.dispatch import storage_for

_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def monthly_output(hydrogen_kg: Floats, times: pd.Index) -> pd.DataFrame:
    """The months of a mean year. `times` are the hours of the weather, which the run repeats."""
    months = np.resize(pd.DatetimeIndex(times).month, len(hydrogen_kg))
    return by_month(pd.Series(np.asarray(hydrogen_kg)).groupby(months).mean().to_numpy())


def by_month(mean_kg_h: Floats) -> pd.DataFrame:
    """From January on. `storage_t` is the stock at each month's end, for a flat delivery."""
    stock_kg = storage_for(np.repeat(mean_kg_h, _DAYS) * 24).level[_DAYS.cumsum() - 1]
    columns = {
        "mean_kg_h": mean_kg_h,
        "hydrogen_t": mean_kg_h * _DAYS * 24 / 1000,
        "storage_t": stock_kg / 1000,
    }
    return pd.DataFrame(columns, pd.RangeIndex(1, 13, name="month"))


def storage_share(months: pd.DataFrame) -> float:
    """The seasonal store over a year's output. Calms and poor years need more."""
    return float(months["storage_t"].max() / months["hydrogen_t"].sum())
