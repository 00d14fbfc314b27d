import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from northsea_p2h import InputError
from northsea_p2h.common.text import read_toml
from northsea_p2h.data.tables import read_table
from northsea_p2h.data.tables.power_curves import read_power_curve
from northsea_p2h.wind.library import load_turbine

SPEEDS, POWERS_MW = [3, 7.5, 12, 25], [0, 1.8255, 8, 8]
CLEAN = "speed_m_s,power_kw\n3,0\n7.5,1825.5\n12,8000\n25,8000\n"
BODY = CLEAN.partition("\n")[2]
SAVED = {
    "clean": CLEAN.encode(),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "grouped": b"speed;power_kw\n3;0\n7,5;1.825,5\n12;8.000\n25;8.000\n",
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "title rows": f"Turbine Ø 164 m\nSource: maker, 2020\n\n{CLEAN}".encode("cp1252"),
    "other headers": f"WIND SPEED [m/s],Power (kW)\n{BODY}".encode(),
    "wind power": f"wind_speed,wind_power\n{BODY}".encode(),
    "a row of units": f"Speed,Power\n[m/s],[kW]\n{BODY}".encode(),
    "spaces": CLEAN.replace(",", "   ").encode(),
    "watts": b"v,p\n3,0\n7.5,1825500\n12,8e6\n25,8e6\n",
    "megawatts, descending": b"speed,power\n25,8\n12,8\n7.5,1.8255\n3,0\n",
    "km/h": b"speed (km/h),power_mw\n10.8,0\n27,1.8255\n43.2,8\n90,8\n",
}


def curve(tmp_path, content):
    (tmp_path / "a.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_power_curve(tmp_path / "a.csv")[:2]


@pytest.mark.parametrize("form", SAVED)
def test_every_form_gives_the_same_curve(tmp_path, form):
    speeds, powers = curve(tmp_path, SAVED[form])
    assert list(speeds) == pytest.approx(SPEEDS) and list(powers) == pytest.approx(POWERS_MW)


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["A title"], [], ["Speed", "Power MW"], *zip(SPEEDS, POWERS_MW, strict=True)):
        book.active.append(row)
    book.create_sheet("empty")
    book.save(tmp_path / "a.xlsx")
    assert list(read_power_curve(tmp_path / "a.xlsx")[1]) == pytest.approx(POWERS_MW)


def test_no_power_beyond_the_last_speed(tmp_path):
    (tmp_path / "a.csv").write_text(CLEAN)
    turbine = load_turbine(str(tmp_path / "a.csv"), 100)
    assert list(turbine.power_share([2, 25, 25.01, 40])) == [0, 1, 0, 0]


def test_a_step_at_cut_out_in_a_descending_table(tmp_path):
    assert list(curve(tmp_path, "v,p\n25,0\n25,8\n12,8\n3,0\n")[1]) == [0, 8, 8, 0]


def test_a_curve_that_stops_at_rated_speed_is_a_warning(tmp_path, caplog):
    curve(tmp_path, "v,p\n3,0\n8,4\n13,8\n")
    assert "ends at 13 m/s" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("speed,power\n3,0\n12,0.98\n25,0.98\n", "power_w, power_kw or power_mw"),
        ("speed,power\n3,0\n12,100\n25,100\n", "power_w, power_kw or power_mw"),
        ("speed,power_mw\n3,0\n12,8000\n25,8000\n", "peaks at 8000"),
        ("speed,power\n6,0\n23,8\n49,8\n", "speed_knots"),
        (CLEAN + BODY, "Keep one curve"),
        ("speed,thrust\n3,0\n12,8\n25,8\n", "columns are: speed, thrust"),
        (CLEAN.replace("12,8000", "12,n/a"), "line 4: 'n/a'"),
        (CLEAN.replace("7.5", "7,5"), "line 3: has 3 cells"),
        ("speed\tpower\n3\t0\n12\t8,000\n25\t8,000\n", "decimal mark or group thousands"),
        ("speed,power\n", "no rows"),
        ("", "no rows"),
    ],
)
def test_doubtful_curves_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        curve(tmp_path, text)


@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=6),
    st.sampled_from([",.", ";,", ";.", "\t,", "\t."]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_numbers_and_names_survive_any_dialect(tmp_path_factory, cents, dialect, encoding):
    delimiter, decimal = dialect
    rows = [f"Sørlige{delimiter}{cent / 100:.2f}".replace(".", decimal) for cent in cents]
    path = tmp_path_factory.mktemp("table") / "a.csv"
    path.write_text("\n".join([f"name{delimiter}value", *rows]), encoding=encoding)
    table = read_table(path, ["value"])
    assert list(table.numbers("value")) == pytest.approx([cent / 100 for cent in cents])
    assert set(table.text("name")) == {"Sørlige"}


def test_a_pasted_word_in_another_encoding_spoils_no_other(tmp_path):
    (tmp_path / "a.csv").write_bytes("name,n\nKårstø,1\n".encode() + b"Thybor\xf8n,2\n")
    assert read_table(tmp_path / "a.csv").text("name") == ["Kårstø", "Thyborøn"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_toml_from_a_windows_editor(tmp_path, encoding):
    (tmp_path / "a.toml").write_bytes('name = "Nordsjø"\r\n'.encode(encoding))
    assert read_toml(tmp_path / "a.toml") == {"name": "Nordsjø"}
