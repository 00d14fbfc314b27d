"""Every public name of the first release is still there. New ones may join them."""

import tomllib
from pathlib import Path

import pytest

from northsea_p2h import InputError, run, validate
from northsea_p2h.assumptions.models import MODELS
from tests.formats import names

PINNED = tomllib.loads((Path(__file__).parent / "public_names.toml").read_text("utf-8"))
STUDIES = (
    *("bakker-2024", "bastos-2021", "breedijk-2023"),
    *("fernandes-2020", "horns-rev-2", "jelenova-2022"),
)


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("options")
    return run(names.every_option(folder), folder / "out", report=False), folder


def broken(kind, today):
    """What was dropped, and arguments that old calls would now have to give."""
    found = []
    for owner, pinned in PINNED[kind].items():
        if owner not in today:
            found.append(owner)
            continue
        lost = [n for n in pinned if n not in today[owner] and not n.endswith(" required")]
        needed = [n for n in today[owner] if str(n).endswith(" required") and n not in pinned]
        found += [f"{owner}: {name}" for name in lost + needed]
    return found


@pytest.mark.parametrize(
    ("kind", "listed"),
    [
        ("python", names.python_names),
        ("commands", names.command_names),
        ("scenario", names.scenario_keys),
    ],
)
def test_functions_commands_and_scenario_keys(kind, listed):
    assert broken(kind, listed()) == []


def test_the_keys_of_each_model_of_a_part():
    assert broken("parts", {name: list(m.model_fields) for name, m in MODELS.items()}) == []


def test_the_keys_of_each_set():
    sets = [name for name in PINNED["sets"] if " " not in name]
    today = {table: keys for name in sets for table, keys in names.set_keys([name]).items()}
    assert broken("sets", today) == []


def test_files_variables_columns_and_keys_of_a_run(ran):
    assert broken("outputs", names.output_names(ran[1] / "out")) == []


def test_attributes_methods_and_json_keys_of_results(ran):
    assert broken("returned", names.returned_names(*ran)) == []


def test_the_studies_of_validate():
    with pytest.raises(InputError) as error:
        validate("?")
    assert [name for name in STUDIES if name not in str(error.value)] == []
