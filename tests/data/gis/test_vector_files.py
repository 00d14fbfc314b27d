"""Vector layers as services, databases and drawing programs hand them out."""

import json
import zipfile

import geopandas as gpd
import numpy as np
import pytest
import shapely

from northsea_p2h import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.gis.attributes import mw_per_unit, numbers
from northsea_p2h.data.gis.vectors import is_vector, read_vector
from northsea_p2h.scenario.layers import Layer
from tests.data.maps import uniform, zipped

ZONE = shapely.box(6.0, 54.25, 6.75, 54.75)
HALVES = shapely.box(6.0, 54.25, 6.375, 54.75), shapely.box(6.375, 54.25, 6.75, 54.75)
CABLE = shapely.LineString([(5, 54), (6, 55), (7, 55)])


def read(path, closed_lines="lines", **keys):
    notes = Notes()
    layer = Layer(path=path, **keys)
    assert is_vector(layer)
    features = read_vector(layer, "EPSG:4326", notes, (-3, 50, 9, 60), closed_lines=closed_lines)
    return features.union_all(), " ".join(notes.warnings)


def is_zone(shape):
    return shape.symmetric_difference(ZONE).area < 1e-3 * ZONE.area


def saved(path, *shapes, crs=4326, **options):
    path.parent.mkdir(exist_ok=True)
    names = {"name": [path.stem] * len(shapes)}
    gpd.GeoDataFrame(names, geometry=list(shapes), crs=4326).to_crs(crs).to_file(path, **options)
    return path


def text(tmp_path, content, name="a.csv"):
    (tmp_path / name).write_text(content, encoding="utf-8")
    return tmp_path / name


RING = list(ZONE.exterior.coords)
SEGMENTS = [shapely.LineString(RING[i : i + 2]) for i in range(4)]


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("a.geojson", shapely.LineString(RING)),
        ("a.kml", shapely.LineString([*RING[:-1], np.add(RING[0], 1e-4)])),
        ("a.gpkg", shapely.MultiLineString(SEGMENTS)),
    ],
)
def test_a_closed_line_is_its_area(tmp_path, name, line):
    path = saved(tmp_path / name, line)
    shape, warned = read(path, None)
    assert is_zone(shape) and "Closed lines" in warned
    assert read(path, "areas")[1] == "" and read(path, "lines")[0].area == 0


@pytest.mark.parametrize("lines", [SEGMENTS, [shapely.LineString(RING), CABLE]])
def test_closed_lines_among_others_are_asked_about(tmp_path, lines):
    path = saved(tmp_path / "a.geojson", *lines)
    shape, warned = read(path, None)
    assert shape.area == 0 and "count as lines, not as" in warned
    assert read(path, "areas")[0].area == pytest.approx(ZONE.area)


def test_cables_stay_lines(tmp_path):
    out_and_back = shapely.LineString([(5, 54), (7, 54), (7, 54.001), (5, 54)])
    shape, warned = read(saved(tmp_path / "a.geojson", CABLE, out_and_back), None)
    assert (shape.area, warned) == (0, "")


PROJECTED = gpd.GeoSeries([ZONE.segmentize(0.05)], crs=4326).to_crs(3035)[0]
WKB = shapely.to_wkb(shapely.set_srid(PROJECTED, 3035), hex=True, include_srid=True)
GEOJSON = shapely.to_geojson(ZONE).replace('"', '""')
TABLES = {
    "WKT beside centres": f'name,lat,lon,the_geom\na,54.5,6.4,"{ZONE.wkt}"',
    "a long cell": f"WKT;name\n{ZONE.segmentize(2e-4).wkt};a",
    "EWKT": f'id,geometry\n1,"SRID=3035;{PROJECTED.wkt}"',
    "hexadecimal": f"id,geom\n1,{WKB}",
    "GeoJSON": f'Geo Point;Geo Shape\nPOINT (6.4 54.5);"{GEOJSON}"',
}


@pytest.mark.parametrize("form", TABLES)
def test_shapes_in_a_table(tmp_path, form):
    shape, warned = read(text(tmp_path, TABLES[form]))
    assert is_zone(shape) and not warned


def test_named_coordinates_count_before_shapes(tmp_path):
    path = text(tmp_path, TABLES["WKT beside centres"])
    assert read(path, x_field="lon", y_field="lat")[0] == shapely.Point(6.4, 54.5)


@pytest.mark.parametrize(
    "table",
    [
        "lat_deg,lat_min,lon_deg,lon_min\n54,33.5,-0,24",
        "Lat D,Lat M,Lat S,NS,Lon D,Lon M,Lon S,EW\n54,33,30,N,0,24,0,W",
        "latitude,longitude\n54°33'30\"N,0°24′00″W",
        "lat;lon\nN 54 33,5;W 000 24,0",
        "lat,lon\n54-33-30N,-0:24:00",
        "lat,lon\n54.558333N,0.4°W",
        "lat,lon,lon_dir\n54.558333,0.4,West",
        "lat,lon,lat_min,lat_max\n54.558333,-0.4,54,55",
    ],
)
def test_degrees_minutes_and_sides(tmp_path, table):
    point, _ = read(text(tmp_path, table))
    assert (point.x, point.y) == pytest.approx((-0.4, 54.558333), abs=1e-6)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("lat,lon\n54°75'N,6°E", "line 2: .* is no position"),
        ("lat,lon\n6°E,54°N", "is no position"),
        ("lat_deg,lat_min,lon_deg,lon_min\n54,75,6,0", "outside 0 to 60"),
        (f'id,wkt\n1,"{ZONE.wkt[:30]}"', "line 2: the shape in column 'wkt' is not whole"),
        (f'id,wkt\n1,"{PROJECTED.wkt}"', "`crs`"),
    ],
    ids=range(5),
)
def test_positions_that_are_none(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        read(text(tmp_path, table))


@pytest.mark.parametrize(
    ("members", "warning"),
    [
        ({"numberMatched": 2, "numberReturned": 1}, "1 of 2 features"),
        ({"totalFeatures": 7}, "1 of 7 features"),
        ({"properties": {"exceededTransferLimit": True}}, "incomplete"),
        ({"links": [{"rel": "next", "href": "page2"}]}, "incomplete"),
        ({"numberMatched": 1, "links": [{"rel": "next", "href": "page2"}]}, ""),
        ({"totalFeatures": "unknown", "exceededTransferLimit": False}, ""),
    ],
)
def test_a_download_that_was_cut_short(tmp_path, members, warning):
    document = json.loads(gpd.GeoSeries([ZONE]).to_json()) | members
    _, warned = read(text(tmp_path, json.dumps(document), "a.geojson"))
    assert warning in warned and bool(warning) == bool(warned)


def test_gml_that_was_cut_short(tmp_path):
    gml = saved(tmp_path / "a.gml", ZONE).read_text()
    cut = gml.replace("FeatureCollection", 'FeatureCollection numberMatched="3"', 1)
    assert "1 of 3 features" in read(text(tmp_path, cut, "a.gml"))[1]


def test_a_zip_of_zips_beside_a_table(tmp_path):
    inner = []
    for number, half in enumerate(HALVES):
        folder = saved(tmp_path / str(number) / "polygons.shp", half).parent
        saved(folder / "points.shp", half.centroid)
        inner.append(zipped(tmp_path / f"part_{number}.zip", *folder.iterdir()))
    bundle = zipped(tmp_path / "all.zip", *inner, text(tmp_path, "id,title\n1,a survey"))
    shape, warned = read(bundle, layer="polygons")
    assert is_zone(shape) and not warned
    assert read(bundle, layer="part_1.zip/polygons")[0].area == pytest.approx(ZONE.area / 2)
    with pytest.raises(InputError, match=r"`layer`: part_0.zip/points.shp, part_0.zip/polygons"):
        read(bundle)


@pytest.mark.parametrize(
    ("names", "warns"),
    [(("zones_1.gpkg", "zones_2.gpkg"), False), (("west/a.gpkg", "east/a.gpkg"), True)],
)
def test_parts_in_one_zip(tmp_path, names, warns):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name, half, crs in zip(names, HALVES, (4326, 4230), strict=True):
            archive.write(saved(tmp_path / name, half, crs=crs), name)
    shape, warned = read(tmp_path / "a.zip")
    assert is_zone(shape) and ("read as one layer" in warned) == warns


@pytest.mark.parametrize("names", [("a_2020", "a_2021"), ("a_v1", "a_v2"), ("a_10", "a_50")])
def test_versions_are_no_parts(tmp_path, names):
    files = [saved(tmp_path / f"{name}.geojson", ZONE) for name in names]
    with pytest.raises(InputError, match="several files"):
        read(zipped(tmp_path / "a.zip", *files))


def test_inner_zips_share_the_limit_on_size(tmp_path, monkeypatch):
    table = text(tmp_path, "lat,lon\n" + "54,6\n" * 1200)
    inner = [zipped(tmp_path / f"{number}.zip", table) for number in (1, 2)]
    bundle = zipped(tmp_path / "a.zip", *inner)
    packed = sum(file.stat().st_size for file in inner)
    monkeypatch.setenv("NORTHSEA_P2H_MAX_UNZIP_GB", str((packed + 9000) / 1e9))
    with pytest.raises(InputError, match="over the limit"):
        read(bundle)


@pytest.mark.parametrize(
    ("name", "driver"), [("a.xml", "GML"), ("a.txt", "GeoJSON"), ("download", "GeoJSON")]
)
def test_a_vector_file_is_known_by_its_content(tmp_path, name, driver):
    path = saved(tmp_path / name, ZONE, driver=driver)
    shape, warned = read(path)
    assert is_zone(shape) and not warned
    if path.suffix:
        assert is_zone(read(zipped(tmp_path / "a.zip", path))[0])


def test_a_raster_is_known_by_its_content(tmp_path):
    grid = "ncols 1\nnrows 1\nxllcorner 6\nyllcorner 54\ncellsize 1\n1\n"
    tiff = uniform(tmp_path / "a.tif", 1).rename(tmp_path / "wcs.xml")
    assert not any(is_vector(Layer(path=path)) for path in (text(tmp_path, grid, "a.txt"), tiff))


def test_a_crs_that_moves_the_layer_is_a_warning(tmp_path):
    path = saved(tmp_path / "a.gpkg", ZONE, crs=32632)
    assert read(path, crs=25832)[1] == ""
    assert "EPSG:32632, and moves it by 38" in read(path, crs=32631)[1]  # 6° at 54.5° N: 388 km
    metres = text(tmp_path, gpd.GeoSeries([PROJECTED]).to_json(), "a.geojson")
    assert read(metres, crs=3035)[1] == ""


def capacities(tmp_path, content):
    path = text(tmp_path, content)
    return list(numbers(read_vector(Layer(path=path), "EPSG:3035", Notes()), "mw", path))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("mw;lon;lat\n1.200;6,5;54,5\n900;6;54", [1200, 900]),
        ('mw,lon,lat\n"1,200",6.5,54.5\n900,6,54', [1200, 900]),
        ("mw\tlon\tlat\n1,200\t6,5\t54,5\n9\t6\t54", [1.2, 9]),
        ("mw,lon,lat\n1.200,6,54\n9,6,54", [1.2, 9]),
    ],
)
def test_an_attribute_is_read_in_the_notation_of_its_table(tmp_path, content, expected):
    assert capacities(tmp_path, content) == expected


def test_a_doubtful_attribute_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"a\.csv: '1\.200' in column 'mw' may hold a decimal"):
        capacities(tmp_path, "mw;wkt\n900;POINT (6 54)\n1.200;POINT (7 54)")


@pytest.mark.parametrize(
    ("name", "mw"),
    [
        ("capacity_gw", 1000),
        ("Power [kW]", 0.001),
        ("POWER_MW", 1),
        ("capacity", 1),
        ("cap_w", 1),
    ],
)
def test_the_unit_of_a_capacity(name, mw):
    assert mw_per_unit(name) == mw


@pytest.mark.parametrize("kind", ["feature", "Feature ", "Polygon"])
def test_a_feature_that_gdal_skips_is_counted(tmp_path, kind):
    collection = json.loads(gpd.GeoSeries(HALVES).to_json())
    collection["features"][0]["properties"] = {"geometry": "an attribute"}
    assert read(text(tmp_path, json.dumps(collection), "a.geojson"))[1] == ""
    collection["features"][1]["type"] = kind
    assert "1 of 2 features" in read(text(tmp_path, json.dumps(collection), "b.geojson"))[1]


def test_a_row_of_units_that_repeats_the_names(tmp_path):
    path = text(tmp_path, "lon,lat,diameter_mm,capacity_mw\ndeg,deg,mm,MW\n6,54,900,8\n7,54,500,9")
    features = read_vector(Layer(path=path), "EPSG:4326", Notes())
    assert {"diameter_mm", "capacity_mw"} <= set(features)
