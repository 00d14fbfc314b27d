import json
import zipfile

import geopandas as gpd
import pytest
import shapely

from northsea_p2h import InputError
from northsea_p2h.common.notes import Notes
from northsea_p2h.data import archives
from northsea_p2h.data.countries import country_code
from northsea_p2h.data.gis.places import read_places
from northsea_p2h.data.gis.vectors import is_vector, read_vector
from northsea_p2h.scenario.layers import Layer, Places
from tests.data.maps import GRID, box, placed, said, uniform, write_vector, zipped

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
NAMES = ["Sørlige Nordsjø", "Utsira Nord"]


def read(path, notes=None, **keys):
    return read_vector(Layer(path=path, **keys), GRID.crs, notes or Notes(), GRID.window_deg())


def zones(path, **options):
    shapes = [box(1, 1, 5, 5), box(8, 8, 10, 10)]
    return write_vector(path, shapes, name=NAMES, year=[2020, 2021], open=[True, False], **options)


def km2(features):
    return pytest.approx(features.area.sum() / 1e6, rel=1e-3)


def geojson(path, *shapes):
    features = [{"type": "Feature", "properties": {}, "geometry": shape} for shape in shapes]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


@pytest.mark.parametrize("crs", [4326, 4230, 23031, 25832, 27700, 3857, 2263])
def test_any_crs_is_reprojected(tmp_path, crs):
    found = read(zones(tmp_path / "a.gpkg", crs=crs)).geometry[0]
    assert found.hausdorff_distance(box(1, 1, 5, 5)) < 5  # ED50 taken for WGS 84 is 100 m off


@pytest.mark.parametrize(("name", "driver"), [("a.kml", "KML"), ("a.gml", "GML")])
def test_other_formats_plain_and_zipped(tmp_path, name, driver):
    gpd.GeoSeries([box(1, 1, 5, 5)], crs=3035).to_crs(4326).to_file(tmp_path / name, driver=driver)
    for path in (tmp_path / name, zipped(tmp_path / "a.kmz", tmp_path / name)):
        assert km2(read(path)) == 16


def test_no_crs_or_a_wrong_one(tmp_path):
    path = zones(tmp_path / "a.shp")
    path.with_suffix(".prj").unlink()
    with pytest.raises(InputError, match="`crs`"):
        read(path)
    with pytest.raises(InputError, match="not degrees"):
        read(path, crs=4326)
    assert km2(read(path, crs=3035)) == 20


def test_faulty_geometries_are_repaired_and_counted(tmp_path):
    bow_tie = placed(shapely.Polygon([(0, 0), (4, 4), (4, 0), (0, 4)]))
    line = placed(shapely.LineString([(0, 9), (9, 9)]))
    nested = shapely.GeometryCollection([shapely.MultiPolygon([box(12, 0, 13, 1)]), line])
    shapes = [bow_tie, None, shapely.Polygon(), shapely.force_3d(box(6, 0, 8, 2), -30), nested]
    notes = Notes()
    found = read(write_vector(tmp_path / "a.gpkg", shapes), notes)
    assert list(found.area / 1e6) == pytest.approx([8, 4, 1]) and not found.has_z.any()
    for remark in ("1 invalid", "2 empty or null", "3-D", "1 lines, 4 polygons"):
        assert remark in said(notes)


def test_a_ring_that_is_not_closed(tmp_path):
    ring = {"type": "Polygon", "coordinates": [[[3.3, 55.3], [3.4, 55.3], [3.4, 55.4]]]}
    assert read(geojson(tmp_path / "a.geojson", ring)).area[0] == pytest.approx(35.3e6, rel=0.01)


def test_shapes_across_a_seam_do_not_circle_the_globe(tmp_path):
    pacific = {"type": "LineString", "coordinates": [[179, 55.4], [-179, 55.4]]}
    home = {"type": "LineString", "coordinates": [[359, 55.4], [3.4, 55.4]]}
    (line,) = read(geojson(tmp_path / "a.geojson", pacific, home)).to_crs(4326).geometry
    assert line.bounds[0] < 3 and line.bounds[2] == pytest.approx(3.4)


@pytest.mark.parametrize("cpg", [None, "UTF-8"])
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_zipped_shapefile_in_any_encoding(tmp_path, encoding, cpg):
    path = zones(tmp_path / "a.shp", encoding=encoding)
    path.with_suffix(".cpg").unlink()
    if cpg:
        path.with_suffix(".cpg").write_text(cpg)
    (tmp_path / "a_metadata.json").write_text("{}")
    archive = zipped(tmp_path / "b.zip", *tmp_path.glob("a*"), folder="deep/")
    assert list(read(archive, where={"name": NAMES[0]})["name"]) == NAMES[:1]


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
def test_geojson_in_any_encoding(tmp_path, encoding):
    document = json.loads(zones(tmp_path / "a.geojson", crs=4326).read_bytes())
    del document["name"]
    (tmp_path / "b.json").write_text(json.dumps(document, ensure_ascii=False), encoding=encoding)
    assert km2(read(tmp_path / "b.json", where={"name": NAMES[0]})) == 16


def test_a_linked_shapefile_finds_its_other_files(tmp_path):
    (tmp_path / "store").mkdir()
    try:
        (tmp_path / "link.shp").symlink_to(zones(tmp_path / "store" / "a.shp"))
    except OSError:
        pytest.skip("links are not allowed here")
    assert list(read(tmp_path / "link.shp")["name"]) == NAMES


def test_several_layers_are_listed(tmp_path):
    zones(tmp_path / "a.gpkg", layer="zones")
    path = write_vector(tmp_path / "a.gpkg", [box(0, 0, 1, 1)], layer="lanes")
    for source in (path, zipped(tmp_path / "a.zip", path)):
        with pytest.raises(InputError, match=r"`layer`: (zones, lanes|lanes, zones)"):
            read(source)
        assert km2(read(source, layer="lanes")) == 1


def test_a_zip_of_several_files(tmp_path):
    files = zones(tmp_path / "a.gpkg"), zones(tmp_path / "a.fgb"), uniform(tmp_path / "b.tif", 1)
    archive = zipped(tmp_path / "a.zip", *files)
    with pytest.raises(InputError, match=r"`layer`: a.fgb, a.gpkg, b.tif"):
        read(archive)
    assert km2(read(archive, layer="a.fgb")) == 20
    assert not is_vector(Layer(path=archive, layer="b"))


@pytest.mark.parametrize(
    ("keys", "area"),
    [
        ({"where": {"NAME": "utsira nord"}}, 4),
        ({"where": {"year": [2020, "2021"]}}, 20),
        ({"where": {"open": True}}, 16),
        ({"where_not": {"year": 2020}}, 4),
        ({"where_not": {"year": 2022}}, 20),
    ],
)
def test_filters(tmp_path, keys, area):
    assert km2(read(zones(tmp_path / "a.shp"), **keys)) == area


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"where": {"status": "x"}}, "fields are: name, year, open"),
        ({"where": {"name": "Dogger"}}, "values are: Sørlige Nordsjø, Utsira Nord"),
        ({"where_not": {"name": "Utsira Nrod"}}, "matches nothing"),
        ({"where": {"name": NAMES[0], "year": 2021}}, "no feature passes"),
    ],
)
def test_filters_that_match_nothing(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        read(zones(tmp_path / "a.gpkg"), **keys)


def test_one_misspelt_value_in_a_list_is_a_warning(tmp_path):
    notes = Notes()
    read(zones(tmp_path / "a.gpkg"), notes, where={"name": [NAMES[0], "Utsira Nrod"]})
    assert "Utsira Nrod matches nothing" in notes.warnings[0]


def test_places_from_a_zipped_table(tmp_path):
    (tmp_path / "a.csv").write_text(
        "Name,Country,Latitude (°N),Longitude (°E)\n#1 quay,Norway,55.3,3.3\n=SUM(A1),UK,55.4,3.4\n"
        "<script>,DEU,55.5,3.5\nLost,NL,,\nFar,NL,-33,151\n# a comment\n",
        encoding="utf-8",
    )
    layer, notes = Places(path=zipped(tmp_path / "a.zip", tmp_path / "a.csv")), Notes()
    places = read_places(layer, "EPSG:4326", notes, GRID.window_deg())
    assert list(places["name"]) == ["#1 quay", "=SUM(A1)", "<script>"]
    assert list(places["country"]) == ["NO", "GB", "DE"]
    assert list(places.geometry.x) == [3.3, 3.4, 3.5]
    assert "line 5" in notes.warnings[0] and "left out: 1 of 4" in said(notes)


def test_points_with_swapped_or_unnamed_axes(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("lon,lat\n55.3,3.3\n")
    with pytest.raises(InputError, match="axis order"):
        read(path)
    path.write_text("x,y\n3901000,3601000\n")
    with pytest.raises(InputError, match="`crs`"):
        read(path)
    assert read(path, crs=3035).geometry[0] == placed(shapely.Point(1, 1))


@pytest.mark.parametrize(("name", "code"), [("Norge", "NO"), (None, "XX"), ("Zone 3", "Zone 3")])
def test_country_codes(name, code):
    assert country_code(name) == code


@pytest.mark.parametrize("name", ["../a.shp", "/a.shp", "b\\..\\..\\a.shp", "C:/a.shp"])
def test_a_zip_stays_in_its_folder(tmp_path, empty_cache, name):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr(name, "x")
    with pytest.raises(InputError, match="outside its folder"):
        read(tmp_path / "a.zip")
    assert not empty_cache.exists()


def test_a_zip_that_is_too_large_or_cut_short(tmp_path, empty_cache, monkeypatch):
    archive = zipped(tmp_path / "a.zip", zones(tmp_path / "a.gpkg"))
    monkeypatch.setenv("NORTHSEA_P2H_MAX_UNZIP_GB", "0.00001")
    with pytest.raises(InputError, match="over the limit"):
        read(archive)
    assert not empty_cache.exists()
    archive.write_bytes(archive.read_bytes()[:500])
    with pytest.raises(InputError, match="can't be unpacked"):
        read(archive)


def test_a_damaged_unpacked_copy_is_replaced(tmp_path):
    archive = zipped(tmp_path / "a.zip", zones(tmp_path / "a.gpkg"))
    (archives.unpacked(archive) / "a.gpkg").write_text("spoilt")
    assert km2(read(archive)) == 20
