import pytest

from northsea_p2h.assumptions.maintenance.failures import read_failures
from northsea_p2h.common.notes import Notes
from northsea_p2h.data.tables import read_table
from northsea_p2h.data.tables.demands import read_demands


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "a.csv").write_text(text)
        return tmp_path / "a.csv"

    return write


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("name,demand_twh\nSteel,100\nAmmonia,50\nTotal,150", "Total"),
        ("name;demand_twh\nSumme;150,1\nSteel;100\nAmmonia;50,0", "Summe"),
        ("name,year,twh\nSteel,2040,100\nAmmonia,2040,50\nIndustry total,2040,150", "Industry"),
    ],
)
def test_a_row_of_totals_is_no_demand(file, text, label):
    notes = Notes()
    assert list(read_demands(file(text), notes)["demand_twh"]) == [100, 50]
    assert label in notes.warnings[0]


def test_subtotals(file):
    text = "name,twh\na,1\nb,2\nSubtotal,3\nc,4\nd,5\nSubtotal,9\nGrand total,12"
    assert list(read_demands(file(text))["name"]) == list("abcd")


def test_a_total_that_does_not_add_up_stays_with_a_warning(file):
    notes = Notes()
    assert len(read_demands(file("name,twh\nSteel,100\nAmmonia,50\nTotal,20"), notes)) == 3
    assert "'Total' counts as a demand" in notes.warnings[0]


def test_totals_of_failures(file):
    text = "name,vessel,rate,repair_h,parts_eur,crew\na,ctv,1,2,3,4\nb,ctv,2,2,3,4\nTotal,,3,,,"
    assert len(read_failures(file(text), ["ctv"])) == 2


def test_a_company_called_total_keeps_its_platform(file):
    notes = Notes()
    table = read_table(file("owner,lat,lon\nA,54,3\nB,55,4\nTotal,56,5"), notes=notes)
    assert (table.text("owner"), notes.warnings) == (["A", "B", "Total"], [])


@pytest.mark.parametrize(
    ("column", "twh"), [("demand_mt", 78.82), ("Demand (PJ/yr)", 2 / 3.6), ("GWh", 0.002)]
)
def test_demands_in_other_units(file, column, twh):
    assert read_demands(file(f"name,{column}\nSteel,2"))["demand_twh"][0] == pytest.approx(twh)
