"""Monthly output and storage. The thesis calls for storage, but doesn't size it."""

import calendar
from collections.abc import Iterator

from northsea_p2h.assumptions import load_assumptions
from northsea_p2h.common.notes import Notes
from northsea_p2h.economics.dispatch import storage_for
from northsea_p2h.scenario import Scenario
from northsea_p2h.tasks.simulate import operation
from northsea_p2h.tasks.simulate.site_inputs import SiteInputs
from northsea_p2h.tasks.simulate.weather import hub_wind
from northsea_p2h.validation import seasons
from northsea_p2h.validation.jelenova_2022.production import INPUT_KWH_PER_KG, MONTHLY_MW
from northsea_p2h.validation.rows import Row

_MEANS = "Ours, from the thesis's monthly mean powers. They hide calms, so this is a lower bound."
_HOURLY = (
    "Ours, hour by hour with 1500 MW of electrolysis. The built-in series (Moray Firth, 2013 to "
    "2017), scaled to the thesis's gross capacity factor of 57.9 %, stands in for its wind."
)


def rows() -> Iterator[Row]:
    share = seasons.storage_share(seasons.by_month(MONTHLY_MW * 1000 / INPUT_KWH_PER_KG))
    yield Row("storage for the thesis's months", None, share * 100, "% of a year", 0, _MEANS)
    model = load_assumptions("jelenova-2022").model()
    chain, place = model.chain("offshore"), SiteInputs(None, None, 186, 203, 0.579)
    speeds = hub_wind(None, place, Scenario(), model, Notes())[0]
    farm = operation.SimulatedFarm.in_wind(model, chain, place, speeds.to_numpy())
    hydrogen_kg = operation.operate(farm, chain, model.finance.horizon_years).hydrogen_kg
    months = seasons.monthly_output(hydrogen_kg, speeds.index)
    for month, tonnes in months["hydrogen_t"].items():
        yield Row(f"hydrogen, {calendar.month_name[month]}", None, tonnes / 1000, "kt", 0, _HOURLY)
    year_t = months["hydrogen_t"].sum()
    shares = {
        "storage for the months of a mean year": seasons.storage_share(months),
        "storage for every hour of 30 years": storage_for(hydrogen_kg).capacity / 1000 / year_t,
    }
    yield Row("hydrogen, whole year", None, year_t / 1000, "kt", 0, _HOURLY)
    for case, share in shares.items():
        yield Row(case, None, share * 100, "% of a year", 0, _HOURLY)
