"""The public API as editors, type checkers and notebooks see it."""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import northsea_p2h as p2h
from northsea_p2h.results.plots import Plots

PUBLIC = {name: getattr(p2h, name) for name in p2h.__all__} | {"Plots": Plots}
FUNCTIONS = {name: found for name, found in PUBLIC.items() if inspect.isfunction(found)}
METHODS = {
    f"{name}.{member}": method
    for name in ("Results", "Plots", "Comparison")
    for member, method in inspect.getmembers(PUBLIC[name], inspect.isfunction)
    if not member.startswith("_")
}
EXAMPLES = {
    name: found.__doc__
    for name, found in (PUBLIC | METHODS).items()
    if ">>>" in (found.__doc__ or "")
}


@pytest.mark.parametrize("name", FUNCTIONS | METHODS)
def test_every_parameter_is_documented(name):
    function = (FUNCTIONS | METHODS)[name]
    text = inspect.getdoc(function)
    lines = re.findall(r"^([\w*, ]+) : ", text.partition("Parameters\n---")[2], re.MULTILINE)
    documented = {word for line in lines for word in re.findall(r"\w+", line)}
    assert set(inspect.signature(function).parameters) - {"self"} == documented
    if name in FUNCTIONS:
        assert "Returns\n---" in text
        assert name in EXAMPLES


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_holds(name, small_results, small_folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if '"outputs"' in EXAMPLES[name]:
        shutil.copytree(small_folder, "outputs")
    names = {"p2h": p2h, "Path": Path, "results": small_results}
    example = doctest.DocTestParser().get_doctest(EXAMPLES[name], names, name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example).failed == 0


def test_a_type_checker_knows_the_results_and_the_arguments(tmp_path):
    pytest.importorskip("mypy")
    root = Path(p2h.__file__).parents[1]
    (tmp_path / "mine.py").write_text(
        "import northsea_p2h as p2h\n"
        "reveal_type(p2h.run(years=2030))\n"
        "p2h.run(yaers=2030)\n"
        "p2h.run().cost_map('hvdc', yaer=2030)\n"
        "p2h.rnu()\n"
    )
    # Leaving out the libraries' own types saves a minute.
    flags = ["--no-site-packages", "--ignore-missing-imports", "--follow-imports=silent"]
    said = subprocess.run(
        [sys.executable, "-m", "mypy", *flags, "mine.py"],
        cwd=tmp_path,
        env={**os.environ, "MYPYPATH": str(root), "PYTHONPATH": ""},
        capture_output=True,
        text=True,
    ).stdout
    assert 'Revealed type is "northsea_p2h.results.Results"' in said
    assert 'Unexpected keyword argument "yaers"' in said
    assert 'Unexpected keyword argument "yaer"' in said
    assert 'has no attribute "rnu"' in said


def test_a_notebook_shows_an_error_without_the_stack():
    shell = pytest.importorskip("IPython.core.interactiveshell").InteractiveShell()
    shown = []
    shell._showtraceback = lambda kind, error, lines: shown.extend(lines)
    shell.run_cell("import northsea_p2h as p2h; p2h.run(overrides={'finance.wac': 0.07})")
    assert len(shown) == 1
    assert "wacc" in shown[0]


def test_users_names_stay_text_in_a_notebook(small_results):
    named = p2h.compare(small_results, small_results)
    named.warnings.append("<script>")
    assert "&lt;script&gt;" in named._repr_html_()
    assert "<table" in named._repr_html_()
