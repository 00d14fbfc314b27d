import pytest

from northsea_p2h.assumptions.maintenance.failures import read_failures
from northsea_p2h.common.errors import InputError

VESSELS = ("ctv", "sov", "jack_up", "ahts")
HEADER = "vessel,per_turbine_year,repair_h,parts_eur,technicians\n"


def written(folder, text):
    path = folder / "table.csv"
    path.write_text(text, encoding="utf-8-sig")
    return path


def test_a_failure_table_as_a_spreadsheet_saves_it(tmp_path):
    text = (
        "Our fleet\nName;Vessel;Failure rate;Repair hours;Parts (EUR);Crew\n"
        "Gearbox;Jack-up;0,15;231;230.000;17\nGearbox;Crew transfer vessel;0,4;8,5;125;2\n"
    )
    rows = read_failures(written(tmp_path, text), VESSELS).values()
    assert [tuple(dict(row).values()) for row in rows] == [
        ("jack_up", 0.15, 231, 230_000, 17),
        ("ctv", 0.4, 8.5, 125, 2),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEADER + "barge,1,2,3,4\n", "line 2: 'barge'.*jack_up"),
        (HEADER + "ctv,-1,2,3,4\n", "line 2: '-1'"),
        (HEADER + "ctv,1,,3,4\n", "line 2.*repair_h"),
        (HEADER + "ctv,295,2,3,4\n", "line 2: per_turbine_year"),
        ("vessel,per_turbine_year,repair_h\nctv,1,2\n", "no column 'parts_eur'"),
    ],
)
def test_a_bad_failure_table_names_the_fault(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read_failures(written(tmp_path, text), VESSELS)
