"""The keyless services, with made-up data in the layouts that their documentation gives.

Within `BOX`, Britain lies west of 3.5°E and the Netherlands east of it. Each exclusion is one
rectangle. The Global Wind Atlas has a hole from 3.5 to 3.75°E.
"""

import re
from functools import cache

import numpy as np
import shapely
import xarray as xr
from pyproj import Transformer
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from tests.data.fetch.loopback import Reply, as_json, static

BOX = (3.0, 53.4, 4.2, 54.6)
STAMP = "2023-01-01T12:00:00.000Z"
XML_ERROR = (
    b'<?xml version="1.0"?><ows:ExceptionReport><ows:Exception><ows:ExceptionText>'
    b"The database is down</ows:ExceptionText></ows:Exception></ows:ExceptionReport>"
)


def install(server):
    server.on("/wps.neweuropeanwindatlas.eu/api/mesoscale-atlas/v1/get-data-bbox?", newa)
    server.on("/globalwindatlas.info/api/gis/country/", gwa_redirect)
    server.on("/gwa.cdn.nazkamapps.com/country_tifs_v4/", gwa_file)
    server.on("/erddap.emodnet.eu/erddap/griddap/bathymetry_dtm_2024.nc?elevation[", erddap)
    server.on("/coastwatch.pfeg.noaa.gov/erddap/griddap/ETOPO_2022_v1_15s.nc?z[", erddap)
    server.on("/geo.vliz.be/geoserver/MarineRegions/wfs?", marine_regions)
    server.on("/ows.emodnet-humanactivities.eu/wfs?", wfs)
    server.on("/ows.emodnet-humanactivities.eu/wcs?", wcs)


def netcdf(dataset):
    return bytes(dataset.to_netcdf(engine="scipy"))


def geotiff(values, crs, transform, nodata, **layout):
    with MemoryFile() as memory:
        height, width = values.shape
        with memory.open(
            "GTiff", width, height, 1, crs, transform, "float32", nodata, **layout
        ) as f:
            f.write(values.astype(np.float32), 1)
        return memory.read()


def newa(request, speed=9.0, **attrs):
    sides = ("westBoundLongitude", "southBoundLatitude", "eastBoundLongitude", "northBoundLatitude")
    to_metres = Transformer.from_crs(4326, 3035, always_xy=True)
    west, south, east, north = to_metres.transform_bounds(*(float(request.query[s]) for s in sides))
    coords = {
        "height": [float(request.query["height"])],
        "south_north": np.arange(south, north + 3000, 3000),
        "west_east": np.arange(west, east + 3000, 3000),
    }
    values = xr.DataArray(speed, coords, list(coords), attrs={"units": "m s-1"})
    return Reply(netcdf(values.to_dataset(name=request.query["variable"]).assign_attrs(attrs)))


def gwa_redirect(request):
    country, layer, height = request.path.split("/")[-3:]
    address = f"https://gwa.cdn.nazkamapps.com/country_tifs_v4/{country}_{layer}_{height}m.tif"
    return Reply(status=302, headers={"Location": address})


def gwa_file(request):
    country, layer = re.search(r"/(\w{3})_combined-Weibull-([Ak])_150m.tif", request.path).groups()
    return static(request, gwa_bytes(country if country in ("GBR", "NLD") else "far", layer))


@cache
def gwa_bytes(country, layer):
    # The two neighbours' files overlap, each empty where the other has values.
    west, north, size, known, a, k = {
        "GBR": (1.5, 57.0, (1536, 1024), (1.5, 3.5), 12.0, 2.25),
        "NLD": (3.25, 55.0, (768, 512), (3.75, 5.0), 11.0, 2.0),
        "far": (9.0, 58.0, (16, 16), (9.0, 10.0), 8.0, 1.75),
    }[country]
    lon = west + 0.0025 * (np.arange(size[1]) + 0.5)
    row = np.where((known[0] < lon) & (lon < known[1]), a if layer == "A" else k, np.nan)
    transform = Affine(0.0025, 0, west, 0, -0.0025, north)
    layout = {"tiled": True, "blockxsize": 512, "blockysize": 512, "compress": "zstd"}
    return geotiff(np.broadcast_to(row, size), "EPSG:4326", transform, np.nan, **layout)


def elevation_m(lat):
    return -20 - 10 * (lat - 53)


def erddap(request):
    """Snaps each end to the nearest pixel centre, and samples by the stride."""
    variable = re.search(r"\?(\w+)\[", request.target)[1]
    per_degree = 960 if variable == "elevation" else 240

    def axis(start, stride, stop):
        first, last = (round(float(end) * per_degree - 0.5) for end in (start, stop))
        return (np.arange(first, last + 1, int(stride)) + 0.5) / per_degree

    lat, lon = (axis(*span) for span in re.findall(r"\[\((.+?)\):(\d+):\((.+?)\)]", request.target))
    values = np.repeat(elevation_m(lat)[:, None], len(lon), axis=1).astype(np.float32)
    coords = {"latitude": lat, "longitude": lon}
    return Reply(netcdf(xr.Dataset({variable: (list(coords), values)}, coords)))


def feature(shape, **properties):
    shape = shapely.box(*shape) if isinstance(shape, tuple) else shape
    return {"type": "Feature", "geometry": shape.__geo_interface__, "properties": properties}


def collection(features, **members):
    return as_json({"type": "FeatureCollection", "features": features, **members})


def marine_regions(request, known_filter="mrgid_iho=2350"):
    zones = [feature((1, 53, 3.5, 56), iso_sov1="GBR"), feature((3.5, 53, 6, 56), iso_sov1="NLD")]
    if request.query["typeName"] == "MarineRegions:eez":
        return collection([*zones, feature((8, 57, 10, 58), iso_sov1="DNK")])
    return (
        collection(zones) if request.query["cql_filter"] == known_filter else Reply(XML_ERROR, 400)
    )


LAYERS = {
    "natura2000areas": [
        feature((3.8 + i / 100, 53.4, 3.81 + i / 100, 53.5), sitecode=f"NL{i:02}", sitetype="B")
        for i in range(25)
    ],
    "marineprotectedareas": [feature((3.0, 53.4, 3.2, 53.5), code="O-1", country="United Kingdom")],
    "fishingsurface": [
        feature((3.0, 54.5, 3.2, 54.6), srfc_sr=0.5, avgyears="2017-2020"),
        feature((3.0, 54.5, 3.2, 54.6), srfc_sr=5.0, avgyears="2021-2024"),
        feature((3.3, 54.5, 3.5, 54.6), srfc_sr=9.0, avgyears="2017-2020"),
        feature((3.3, 54.5, 3.5, 54.6), srfc_sr=1.0, avgyears="2021-2024"),
    ],
    "windfarmspoly": [
        feature((3.6, 54.5, 3.8, 54.6), name="Zeewind Één", status="Production"),
        feature((4.0, 54.5, 4.2, 54.6), name="Old", status="Dismantled"),
    ],
    "militaryareaspoly": [feature((3.4, 53.4, 3.6, 53.5), status="Active", type_1="Firing Area")],
    "pipelines": [feature(shapely.LineString([(3, 54), (4, 54)]), name="P", size_in=None)],
    "platforms": [feature(shapely.Point(3.5, 54), name="K", current_status="Operational")],
}


def wfs(request, cap=10, latitude_first=False, counts=True):
    query = request.query
    edges = [float(edge) for edge in query["bbox"].split(",")[:4]]
    box = shapely.box(*(np.array(edges)[[1, 0, 3, 2]] if latitude_first else edges))
    layer = LAYERS[query["typeNames"].removeprefix("emodnet:")]
    found = [
        {**one, "id": f"f.{number}"}
        for number, one in enumerate(layer)
        if box.intersects(shapely.geometry.shape(one["geometry"]))
    ]
    page = found[int(query.get("startIndex", 0)) :][: min(int(query.get("count", cap)), cap)]
    matched = len(found) if counts else "unknown"
    return collection(page, numberMatched=matched, numberReturned=len(page))


def wcs(request, stamps=("2022-01-01T12:00:00.000Z", STAMP, "2024-01-01T12:00:00.000Z"), calm=1.0):
    if request.query["request"] == "DescribeCoverage":
        times = "".join(f"<gml:timePosition>{stamp}</gml:timePosition>" for stamp in stamps)
        return Reply(f"<wcs:CoverageDescriptions>{times}</wcs:CoverageDescriptions>".encode())
    if re.search(r'time\("(.*)"\)', request.target)[1] not in stamps:
        return Reply(XML_ERROR, 404)
    spans = re.search(r"X\((.+?),(.+?)\).*Y\((.+?),(.+?)\)", request.target).groups()
    west, east, south, north = map(float, spans)
    x, y = np.arange(west + 1374, east + 1374, 2748), np.arange(north - 1285, south - 1285, -2570)
    lane = np.degrees(x / 6378137) > 4.1
    values = np.broadcast_to(np.where(lane, 50 * calm, calm), (len(y), len(x)))
    transform = Affine(2748, 0, west, 0, -2570, north)
    return Reply(geotiff(values, "EPSG:3857", transform, float(np.finfo(np.float32).min)))
