import pytest

from northsea_p2h import validate


def test_the_anchors_and_their_marks():
    """The expected losses are those of a separate program with the same equations."""
    rows = validate("wakes").set_index("case")
    expected = {
        "Horns Rev 1: wake loss": (12.5, "calibrated"),
        "Horns Rev 2, net capacity factor": (0.480, "reproduced"),
        "19² turbines of 15 MW at 8 MW/km²: wake loss": (25.2, "calibrated"),
        "30² turbines of 6 MW at 3.6 MW/km²: wake loss": (17.4, "reproduced"),
        "further loss from a twin of 960 MW, 10 km away": (1.24, "calibrated"),
        "German Bight, 72 GW: wake loss": (34.3, "calibrated"),
        "4 GW at 10.4 MW/km²: wake loss": (26.3, "differs"),
        "speed deficit 40 km behind that cluster, at 8 m/s": (7.4, "unpublished"),
    }
    for case, (computed, status) in expected.items():
        assert rows.loc[case, "computed"] == pytest.approx(computed, rel=0.03), case
        assert rows.loc[case, "status"] == status, case
    assert "recalled, unchecked" in rows.loc["Lillgrund: wake loss", "note"]
