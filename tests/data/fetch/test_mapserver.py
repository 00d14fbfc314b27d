"""WFS paging against a real MapServer, which reads latitude first and counts on its last page."""

import json
import os
import shutil
import subprocess

import geopandas as gpd
import pytest
import shapely

from tests.data.fetch.loopback import Reply

MAPSERV = shutil.which("mapserv")
pytestmark = pytest.mark.skipif(not MAPSERV, reason="no mapserv: install Debian's cgi-mapserver")

MAP = """MAP
  EXTENT -180 -90 180 90
  PROJECTION "init=epsg:4326" END
  OUTPUTFORMAT
    NAME "application/json" DRIVER "OGR/GEOJSON" MIMETYPE "application/json"
    FORMATOPTION "STORAGE=stream" FORMATOPTION "FORM=SIMPLE"
  END
  WEB METADATA
    "ows_enable_request" "*"
    "ows_onlineresource" "{url}"
    "wfs_namespace_prefix" "emodnet"
    "wfs_getfeature_formatlist" "application/json"
    "wfs_maxfeatures" "{cap}"
  END END
  LAYER
    NAME "{layer}" TYPE {kind} STATUS ON TEMPLATE "none"
    CONNECTIONTYPE OGR CONNECTION "layer.gpkg"
    PROJECTION "init=epsg:4326" END
    METADATA "gml_include_items" "all" "gml_types" "auto" END
  END
END
"""


@pytest.fixture
def serve(server, tmp_path):
    """Puts MapServer in EMODnet's place, with these features as one layer."""

    def serve(layer, features, kind="POLYGON", cap=1000):
        features.to_crs(4326).to_file(tmp_path / "layer.gpkg")
        text = MAP.format(url=server.url, layer=layer, kind=kind, cap=cap)
        (tmp_path / "wfs.map").write_text(text)
        (tmp_path / "wfs.conf").write_text(f'CONFIG ENV MS_MAPFILE "{tmp_path}/wfs.map" END END')
        server.on("/ows.emodnet-humanactivities.eu/wfs?", answer)

    def answer(request):
        environment = {
            "PATH": os.environ["PATH"],
            "MAPSERVER_CONFIG_FILE": str(tmp_path / "wfs.conf"),
            "REQUEST_METHOD": "GET",
            "QUERY_STRING": request.raw_query,
        }
        output = subprocess.run([MAPSERV], env=environment, capture_output=True, timeout=60).stdout
        head, _, body = output.partition(b"\r\n\r\n")
        headers = dict(line.split(": ", 1) for line in head.decode().splitlines())
        return Reply(body, int(headers.pop("Status", "200")[:3]), headers)

    return serve


def arrived(fetched, name):
    assert not fetched.failures
    features = json.loads(fetched.files[name][0].read_text("utf-8"))["features"]
    return [feature["properties"] for feature in features]


@pytest.mark.parametrize(
    ("count", "cap"),
    [(230, 1000), (200, 1000), (50, 20)],
    ids=["a short last page", "a full last page", "pages that the server caps"],
)
def test_every_feature_in_the_box_arrives_once(server, serve, fetch, count, cap):
    codes = [f"NL{number:03}" for number in range(count)]
    squares = [shapely.box(3 + n / 250, 54, 3.001 + n / 250, 54.001) for n in range(count)]
    sites = {
        "sitecode": [*codes[::-1], "outside"],
        "geometry": [*squares, shapely.box(0, 58, 1, 59)],
    }
    serve("natura2000areas", gpd.GeoDataFrame(sites, crs=4326), cap=cap)
    assert sorted(row["sitecode"] for row in arrived(fetch("natura2000"), "natura2000")) == codes
    assert len(server.asked("startIndex")) > 1


def test_real_wind_farms_arrive_whole(serve, fetch, real_data):
    farms = gpd.read_file(real_data / "wind_farms/EMODnet_HA_Energy_WindFarms_pg_20230605.shp")
    serve("windfarmspoly", farms)
    # As `ogrinfo -spat -4 51 10 62` counts them.
    assert len(arrived(fetch("wind_farms", bounds=None), "wind_farms")) == 318
