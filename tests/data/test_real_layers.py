"""Third-party files, as their publishers saved them."""

import pytest

from northsea_p2h import Scenario, check_data
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.gis.places import read_places
from northsea_p2h.scenario.layers import Places

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

OTHERS = {
    "boundaries/country_shapes.geojson": {},
    "boundaries/offshore_shapes.geojson": {"where": {"name": "BE"}},
    "boundaries/ices_ecoregions_bf005-005.shp": {"crs": 4326},
    "fishing/OSPAR_intensity_TBB_CRU_2016.shp": {"field": "SurfaceSAR", "above": 1},
    "oil_gas/fclPoint.json": {},
    "oil_gas/pipline.json": {"where": {"MEDIUM": "Gas"}, "buffer_m": 500},
    "oil_gas/platforms.csv": {},
    "shipping/2019_1_All.tif": {"above": 100},
    "shipping/EMODnet_HA_cargo-all_europe-yearly-2021.asc": {"crs": 4326, "above": 500},
    "wind_farms/wind-farms.csv": {},
}


def per_cent(text):
    return float(text.removesuffix(" %"))


@pytest.fixture(scope="module")
def checked(real_data):
    scenario = Scenario.from_file(real_data / "north-sea.toml")
    others = [{"path": real_data / name, **keys} for name, keys in OTHERS.items()]
    scenario = scenario.changed(
        exclusions={**scenario.exclusions, "others": others},
        reuse={"pipelines": {"path": real_data / "oil_gas/pipline.json"}},
        apply_exclusions=list(scenario.exclusions),
        wind=[*scenario.wind, {"path": real_data / "wind/merra_average_windspeed_10m.tif"}],
    )
    return check_data(scenario).set_index("layer")


def test_every_layer_reads(checked):
    assert "error" not in set(checked["status"])
    assert checked.loc["reuse.pipelines", "crs"] == "EPSG:4230"
    others = checked.loc["exclusions.others"]
    assert not any("It excludes no cell." in remarks for remarks in others["remarks"])
    assert list(others["crs"]).count("EPSG:4230") == 2


@pytest.mark.parametrize(
    ("layer", "fact", "expected"),
    [
        ("wind[1]", "cover", 92),
        ("wind[2]", "cover", 100),
        ("wind[3]", "cover", 100),
        ("bathymetry[2]", "cover", 98),
        ("bathymetry[3]", "cover", 99),
        ("exclusions.fishing", "cover", 85.5),
        ("exclusions.fishing", "excludes", 9.6),
        ("exclusions.nature", "excludes", 8.3),
        ("exclusions.wind_farms", "excludes", 8.7),
    ],
)
def test_shares_agree_with_a_separate_computation(checked, layer, fact, expected):
    assert per_cent(checked.loc[layer, fact]) == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize("file", ["UpdatedPub150.csv", "attributed_ports.json"])
def test_ports_as_landing_points(real_data, file):
    layer = Places(path=real_data / "ports" / file)
    ports = read_places(layer, "EPSG:4326", Notes(), (-4, 50, 10, 62)).set_index("name")
    assert {"BE", "DE", "DK", "FR", "GB", "NL", "NO"} <= set(ports["country"])
    assert ports.loc["Esbjerg", "country"] == "DK"
    assert ports.geometry["Esbjerg"].coords[0] == pytest.approx((8.44, 55.47), abs=0.05)
