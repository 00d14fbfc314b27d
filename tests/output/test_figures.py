import copy
from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image
from pyproj import Transformer

from northsea_p2h import InputError, run
from northsea_p2h.output.figures.png import write_png
from northsea_p2h.study.option_results import map_variable
from tests.output.unusual import undated


def words(figure):
    return " ".join(" ".join(text.get_text() for text in figure.findobj(Text)).split())


def colour_ranges(figure):
    bars = [ax for ax in figure.axes if not ax.images]
    return [ax.get_xlim() if ax.get_xlabel() else ax.get_ylim() for ax in bars]


def with_imports(results, low, high):
    band = {"low_eur_per_kg": low, "high_eur_per_kg": high}
    return replace(undated(results), summary={**results.summary, "imports": band})


def test_a_run_draws_what_applies_to_it_and_leaves_matplotlib_alone(small_scenario, tmp_path):
    (tmp_path / "demands.csv").write_text("name,country,demand_twh\n$a^$,,50\n$b_$,DE,9000\n")
    scenario = small_scenario.changed(
        name="$x^$", demands=tmp_path / "demands.csv", assumptions="dea-2025", years=[2030]
    )
    results = run(scenario.changed(uncertainty={"draws": 100}), configurations=["offshore", "hvdc"])
    before = copy.deepcopy(dict(dict.items(matplotlib.rcParams)))
    results.save(tmp_path)
    assert str(dict(dict.items(matplotlib.rcParams))) == str(before)
    drawn = {path.stem: path for path in (tmp_path / "figures").iterdir()}
    assert drawn.keys() >= {
        *("inputs", "exclusions", "cost_maps", "hydrogen_against_electricity", "supply_curves"),
        *("demand_costs", "national_potential", "uncertainty_drivers", "map_lcoh_p90"),
        *("benchmarks", "map_foundation"),
    }
    assert not drawn.keys() & {"differences", "cheapest_map", "supply_curves_by_year"}
    assert all(np.asarray(Image.open(path).convert("L")).std() > 10 for path in drawn.values())
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.count('src="data:image/webp') == len(drawn)
    assert all(f'href="figures/{name}.png"' in page for name in drawn)
    assert "P10 to P90" in words(results.plot.supply_curves())


def test_a_run_in_which_nothing_can_be_built_still_draws(small_scenario, tmp_path):
    scenario = small_scenario.changed(limits={"min_depth_m": 10}, configurations="island")
    results = run(scenario, years=2030, overrides={"parts.island.max_depth_m": 1})
    results.save(tmp_path)
    assert "not built" in repr(results)
    with pytest.raises(InputError, match="both hydrogen and electricity"):
        results.plot.hydrogen_against_electricity()


def test_every_figure_names_its_assumptions(small_results):
    arguments = {"difference_map": ("offshore", "hvdc"), "variable_map": ("lcoh", 2030)}
    names = {name for name in dir(small_results.plot) if name[0] != "_"} - {
        "uncertainty_drivers",
        "projects",
        "wind_taken",
        "density_tradeoff",
    }
    for name in names:
        figure = getattr(small_results.plot, name)(*arguments.get(name, ()))
        assert "fernandes-2020, real 2020 EUR; flat wake" in figure.get_supxlabel(), name


def test_years_share_a_scale_and_differences_are_centred(small_results):
    ((low, high),) = colour_ranges(small_results.plot.cost_maps_by_year("onshore"))
    assert low < small_results.cost_map("onshore", 2050).quantile(0.05)
    assert high > small_results.cost_map("onshore", 2020).quantile(0.95)
    for low, high in colour_ranges(small_results.plot.hydrogen_against_electricity()):
        assert low == -high


def test_an_options_map_may_be_centred_on_zero(small_results):
    saving = map_variable(small_results.dataset["depth_m"].values, "Gain", "%", scale="diverging")
    dataset = small_results.dataset.assign(gain=saving.assign_attrs(group="option"))
    ((low, high),) = colour_ranges(
        replace(small_results, dataset=dataset).plot.variable_map("gain")
    )
    assert low == -high


def test_an_extreme_cluster_flattens_no_map_and_no_curve(small_results):
    costs, dataset = small_results.costs.copy(), small_results.dataset.copy(deep=True)
    smallest = small_results.clusters["capacity_gw"].idxmin()
    costs.loc[costs["cluster_id"] == smallest, "cost"] = 500
    dataset["lcoh"].values[..., dataset["cluster_id"].values == smallest] = 500
    spoilt = replace(small_results, costs=costs, dataset=dataset)
    assert colour_ranges(spoilt.plot.cost_map())[0][1] < 3
    assert spoilt.plot.supply_curves().axes[0].get_ylim()[1] < 3
    everything = spoilt.supply_curve("onshore")["energy_twh"].sum()
    figure = spoilt.plot.demand_costs(everything)
    assert figure.axes[0].get_ylim()[1] < 3 and "to 500" in words(figure)


def test_imports_far_above_the_curves_are_named_but_stretch_nothing(small_results):
    far = with_imports(small_results, 40, 90).plot.supply_curves(2020)
    assert far.axes[0].get_ylim()[1] < 6 and "above the axis" in words(far)
    near = words(with_imports(small_results, 3, 9).plot.supply_curves(2020))
    assert "Imports, 3.0 to 9.0 €/kg" in near and "(above the axis)" not in near


def test_a_plot_goes_on_the_axes_that_it_is_given(small_results):
    figure = Figure()
    left, right, mine = figure.subplots(1, 3)
    mine.set_title("$x^2$")
    assert small_results.plot.cost_map("onshore", 2030, ax=left) is figure
    assert left.images and left.get_title() == "Onshore electrolysis, 2030"
    small_results.plot.supply_curves(ax=right)  # its two panels share the one place
    assert len(figure.axes) == 4 and right.lines and figure.axes[-1].get_legend()
    assert words(figure).count("fernandes-2020, real 2020 EUR") == 2
    assert not figure.get_suptitle() and mine.title.get_parse_math()
    with pytest.raises(InputError, match="has 4 panels"):
        small_results.plot.cost_maps(ax=[left, right])


def test_show_hands_the_figure_to_pyplot_once(small_results, monkeypatch):
    shown = []
    monkeypatch.setattr(pyplot, "show", lambda: shown.append(pyplot.get_fignums()))
    pyplot.close("all")
    figure = small_results.plot.power_curve()
    assert not pyplot.get_fignums()
    figure.show()
    figure.show()
    assert shown == [[1], [1]] and pyplot.figure(1) is figure
    pyplot.close("all")


def test_a_png_reads_back_pixel_for_pixel(tmp_path):
    pixels = np.random.default_rng(0).integers(0, 256, (7, 5, 3), np.uint8)
    write_png(Image.fromarray(pixels), tmp_path / "a.png", 150)
    Image.open(tmp_path / "a.png").verify()  # the checksums
    with Image.open(tmp_path / "a.png") as found:
        np.testing.assert_array_equal(found, pixels)
        assert found.info["dpi"] == pytest.approx((150, 150), abs=0.1)


def test_maps_name_their_meridians_and_parallels(small_results):
    (panel, _) = small_results.plot.cost_map().axes
    at = {text.get_text(): text.get_position() for text in panel.texts}
    to_degrees = Transformer.from_crs(3035, 4326, always_xy=True).transform
    assert to_degrees(*at["7°E"])[0] == pytest.approx(7, abs=0.03)
    assert to_degrees(*at["54.5°N"])[1] == pytest.approx(54.5, abs=0.02)
