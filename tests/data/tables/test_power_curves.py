"""Power curves as makers and measurements give them. All values are invented."""

import openpyxl
import pytest

from northsea_p2h import InputError, Scenario
from northsea_p2h.data.tables.power_curves import read_power_curve
from northsea_p2h.wind.library import load_turbine

SPEEDS, POWERS_KW, THRUSTS = [2, 4, 12, 25, 26], [0, 300, 8000, 8000, 0], [0, 0.8, 0.6, 0.1, 0]


def written(tmp_path, text, name="a.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


def table(head, *columns):
    return "\n".join([head, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def wasp(*densities, cut_out=26, root=""):
    def performance(density):
        points = "".join(
            f'<DataPoint WindSpeed="{v}" PowerOutput="{kw * 1000 * density / 1.225:.1f}" '
            f'ThrustCoEfficient="{ct}"/>'
            for v, kw, ct in zip(SPEEDS, POWERS_KW, THRUSTS, strict=True)
        )
        return (
            f'<PerformanceTable AirDensity="{density}"><StartStopStrategy HighSpeedCutOut='
            f'"{cut_out}"/><DataTable>{points}</DataTable></PerformanceTable>'
        )

    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<WindTurbineGenerator {root} RotorDiameter="164">'
        f"{''.join(map(performance, densities))}</WindTurbineGenerator>"
    )


THIN = [kw * 0.9 for kw in POWERS_KW]
FORMS = {
    "idle.csv": table("speed,power_kw", SPEEDS, [-12, 300, 8000, 8000, ""]),
    "dashes.csv": table("speed,power_kw", SPEEDS, ["-", 300, 8000, 8000, "n/a"]),
    "storm.csv": table("speed,power_kw", SPEEDS[::-1], [-40, 8000, 8000, 300, ""]),
    "densities.csv": table("Wind speed,1.10,1.225", SPEEDS, THIN, POWERS_KW),
    "named.csv": table("speed,Power 1.225 kg/m3,Power 1.1 kg/m3", SPEEDS, POWERS_KW, THIN),
    "maker.wtg": wasp(1.1, 1.225, 1.275),
    "maker.xml": wasp(1.225, root='xmlns="urn:example"'),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_curve(tmp_path, name, caplog):
    curve = read_power_curve(written(tmp_path, FORMS[name], name))
    assert list(curve.speeds_m_s) == SPEEDS
    assert list(curve.powers_mw) == pytest.approx([0, 0.3, 8, 8, 0])
    assert not caplog.text


def test_a_wasp_file_ends_at_its_cut_out_and_warns_of_other_air(tmp_path, caplog):
    curve = read_power_curve(written(tmp_path, wasp(1.0, 1.1, 1.1, cut_out=25), "a.wtg"))
    assert curve.speeds_m_s[-1] == 25
    assert "air of 1.1 kg/m³" in caplog.text and "Of 2 tables" in caplog.text


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.wtg", wasp(1.225)),
        ("a.csv", table("Rotor diameter: 164 m\nspeed,power,Ct [-]", SPEEDS, POWERS_KW, THRUSTS)),
        (
            "a.csv",
            table("Diameter (m),164\nv,power,thrust coefficient", SPEEDS, POWERS_KW, THRUSTS),
        ),
        ("a.csv", table("v,p,ct,rotor_m", SPEEDS, POWERS_KW, THRUSTS, [164, "", "", "", ""])),
    ],
    ids=["wasp", "title", "property", "column"],
)
def test_thrust_and_rotor_reach_the_turbine(tmp_path, name, text):
    turbine = load_turbine(str(written(tmp_path, text, name)), 100)
    assert (turbine.rotor_m, list(turbine.thrust_coefficients)) == (164, THRUSTS)


@pytest.mark.parametrize(("name", "warns"), [("Thrust [kN]", False), ("ct", True)])
def test_a_thrust_that_is_no_coefficient_is_not_used(tmp_path, caplog, name, warns):
    text = table(f"speed,power,{name}", SPEEDS, POWERS_KW, [0, 200, 900, 300, 0])
    assert read_power_curve(written(tmp_path, text)).thrust_coefficients is None
    assert bool(caplog.text) == warns


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", table("v,p", SPEEDS, [0, 300, "", 8000, 0]), "line 4: '' in column 'p'"),
        ("a.csv", table("v,p", SPEEDS, [-999, 300, 8000, 8000, 0]), "more than an idle turbine"),
        ("a.csv", table("v,p", SPEEDS, [""] * 5), "holds no power"),
        ("a.wto", "", "windPRO's format, which is not read"),
        ("a.pow", "", "WAsP's old format"),
        ("a.xls", "", "Excel's old format"),
        ("a.wtg", wasp(1.225)[:300], "no whole WAsP turbine file"),
        ("a.xml", "<Turbine/>", "without WAsP's PerformanceTable"),
    ],
    ids=range(8),
)
def test_what_is_not_read_is_named(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        read_power_curve(written(tmp_path, text, name))


def test_the_sheet_of_a_workbook_is_found_or_chosen(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "a.xlsx"
    for row in ("Item", "Value"), ("Power", 8):
        book.active.append(row)

    def add(title, powers):
        sheet = book.create_sheet(title)
        for row in ("Wind [m/s]", "Power [kW]"), *zip(SPEEDS, powers, strict=True):
            sheet.append(row)
        book.save(path)

    add("Normal", POWERS_KW)
    assert load_turbine(str(path), 100).rating_mw == 8
    add("Quiet", THIN)
    assert load_turbine(str(path), 100, "Quiet").rating_mw == pytest.approx(7.2)
    with pytest.raises(InputError, match="several sheets: Normal, Quiet"):
        load_turbine(str(path), 100)


def test_a_scenario_takes_the_curve_as_path(tmp_path):
    text = '[turbine]\npath = "a.xlsx"\nlayer = "Quiet"\nhub_height_m = 100'
    overrides = Scenario.from_file(written(tmp_path, text, "a.toml")).all_overrides
    assert overrides["wind.turbine"] == str(tmp_path.resolve() / "a.xlsx")
    assert overrides["wind.turbine_sheet"] == "Quiet"
    for keys in ({"name": "iea-15mw", "path": "a.csv"}, {"name": "iea-15mw", "layer": "Quiet"}):
        with pytest.raises(InputError, match="`path`"):
            Scenario(turbine=keys)
