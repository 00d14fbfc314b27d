"""What the report says and how it packs its data; no browser is needed."""

import base64
import html
import re
import zlib

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from northsea_p2h import run
from northsea_p2h.output import wording
from northsea_p2h.output.report import packing, write_report


def visible(path):
    page = re.sub(r"<(script|style).*?</\1>", "", path.read_text("utf-8"), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def inflated(text):
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), np.uint8)


def floats(text):
    return inflated(text).reshape(4, -1).T.copy().view("<f4").ravel()


def test_the_findings_agree_with_the_maps(small_report, small_results):
    text, dataset = visible(small_report), small_results.dataset

    def mean(name, year):
        output = small_results.output_map(name, year)
        return float((small_results.cost_map(name, year) * output).sum() / output.sum())

    first, last, power = mean("in_turbine", 2020), mean("in_turbine", 2050), mean("hvdc", 2050)
    tonnes = float(small_results.output_map("in_turbine", 2050).sum())
    for sentence in (
        f"would deliver electricity at {power:.1f} €/MWh, or hydrogen at {last:.2f} €/kg.",
        f"There is room for {int(dataset['eligible'].sum()) * 0.006:.0f} GW",
        f"Costs fall by {100 - 100 * last / first:.0f} % from 2020 to 2050.",
        f"That is {tonnes / 1e6:.1f} Mt",
    ):
        assert sentence in text
    assert text.index("repeats a study of 2020") < text.index("would deliver")
    assert "run --assumptions north-sea-2026" in text and "Imports land" not in text


def test_it_ends_with_assumptions_credits_and_limits(small_report, small_results):
    text = visible(small_report)
    ending = text[text.index("Assumption set") :]
    for phrase in (
        *("Price year 2020", "3.1 %, real", "no wakes between farms", "at the landing point"),
        *("only those supplied", "fernandes-2020 are far below today's"),
        *(row["credit"] for row in small_results.provenance["inputs"]),
    ):
        assert phrase in ending


def test_it_keeps_the_licence_notice_and_names_no_folder(small_report, small_results):
    page = small_report.read_text("utf-8")
    assert re.search(r"@preserve\s+\* Leaflet", page)
    assert not any(row["path"] in page for row in small_results.provenance["inputs"])


def test_a_set_with_one_year_and_several_electricity_chains(small_scenario, tmp_path):
    scenario = small_scenario.changed(grid={"bounds": (6.0, 54.6, 6.8, 55.0)})
    chains = ["offshore", "island", "hvdc", "island_hvdc"]
    write_report(
        run(scenario, assumptions="bakker-2024", configurations=chains).data,
        tmp_path / "report.html",
    )
    text = visible(tmp_path / "report.html").partition("Every value")[0]
    assert "HVDC from an island" in text and "far below" not in text
    assert not re.search(r"\b(nan|None|inf)\b", text)


@given(st.integers(0, 2**32 - 1), st.integers(1, 60), st.sampled_from([300, 10**6]))
def test_a_packed_map_fits_and_keeps_its_values(seed, rows, most_bytes):
    random = np.random.default_rng(seed)
    values = np.where(random.random((rows, 50)) < 0.2, np.nan, random.uniform(2, 3, (rows, 50)))
    values[0, 0] = 1e4  # one extreme cell must cost the others no precision
    packed = packing.pack_map(values, most_bytes)
    codes = np.cumsum(inflated(packed["codes"]), dtype=np.uint8)
    found = np.append(np.nan, floats(packed["levels"]))[codes].reshape(packed["rows"], -1)
    assert len(packed["codes"]) <= most_bytes
    np.testing.assert_allclose(found, values[:: packed["step"], :: packed["step"]], atol=0.004)


@given(st.lists(st.floats(-1e6, 1e6, width=32, allow_subnormal=False), min_size=1))
def test_coarse_floats_keep_four_digits(values):
    found = floats(packing.pack_floats(np.array(values), coarse=True))
    np.testing.assert_allclose(found, values, rtol=2e-5)


def test_titles_fit_in_a_sentence():
    titles = "Onshore electrolysis", "PEM at each turbine", "New pipeline, new topside"
    expected = ["onshore electrolysis", "PEM at each turbine", "“New pipeline, new topside”"]
    assert [wording.named(title) for title in titles] == expected


def test_a_share_is_never_rounded_to_nothing_or_everything():
    shares = [wording.share(part).replace("\xa0", "") for part in (0, 0.001, 0.5, 0.999, 1)]
    assert shares == ["0%", "<1%", "50%", ">99%", "100%"]
