"""Hydrogen and electricity from one farm, each chain charged by its share of the wind."""

import numpy as np
import xarray as xr

from northsea_p2h.common.errors import InputError
from northsea_p2h.economics.bill import total_energy_gj
from northsea_p2h.economics.breakdown import production_cost
from northsea_p2h.study.option_results import map_variable
from northsea_p2h.study.run_data import RunData


def coproduction(
    run: RunData, configuration: str, hydrogen_share: float, year: int | None = None
) -> xr.Dataset:
    """Maps for farms that send this share of their wind to hydrogen, and the rest ashore."""
    if not 0 <= hydrogen_share <= 1:
        raise InputError(f"A hydrogen share of {hydrogen_share:g} is impossible. Give 0 to 1.")
    configuration, year = run.case(configuration, year)
    study = run.study
    names = configuration, study.assumptions.model(year).partner(configuration)
    gas, power = (study.price(name, year) for name in names)
    shares = hydrogen_share, 1 - hydrogen_share
    branches = [(costs, share) for costs, share in zip((gas, power), shares, strict=True)]
    kg, mwh = (np.where(share, share * costs.cell_output, 0) for costs, share in branches)
    eur = sum(share * costs.cell_eur_per_year for costs, share in branches if share)
    energy_gj, production = total_energy_gj(kg, mwh), production_cost(gas, per_cell=True)
    gross_gj = total_energy_gj(0, gas.bill.gross_mwh)
    described = {
        "lcote": (
            gas.levelize(eur, energy_gj),
            "Levelized cost of total energy (LHV)",
            f"{study.assumptions.currency.code}/GJ",
        ),
        "lcoh": (gas.cell_cost, "Levelized cost of hydrogen", gas.unit),
        "lcoh_production": (production, "The wind farm's part of the LCOH", gas.unit),
        "lcoh_transport": (gas.cell_cost - production, "The rest of the LCOH", gas.unit),
        "lcoe": (power.cell_cost, "Levelized cost of electricity", power.unit),
        "hydrogen_t": (kg / 1000, "Hydrogen delivered from each cell", "t/year"),
        "electricity_mwh": (mwh, "Electricity delivered from each cell", "MWh/year"),
        "efficiency": (energy_gj / gross_gj, "Delivered energy (LHV) over gross wind", "1"),
    }
    return xr.Dataset(
        {name: map_variable(study.cell_map(v), *words) for name, (v, *words) in described.items()},
        {name: run.dataset[name] for name in ("y", "x", "crs")},
        {**run.dataset.attrs, "year": year, "hydrogen_share": hydrogen_share},
    )
