"""A set's file, laid over those that it is based on and over the extensions."""

import re
from collections.abc import Mapping
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

from northsea_p2h.assumptions.assumption_set import Assumptions
from northsea_p2h.assumptions.set_file import lay_over
from northsea_p2h.assumptions.unused import require_used
from northsea_p2h.common.errors import InputError, suggest
from northsea_p2h.common.text import read_toml
from northsea_p2h.common.trees import Tree, flattened, merge
from northsea_p2h.scenario import check_format

DEFAULT_SET = "fernandes-2020"

_FOLDER = Path(__file__).parent


def set_files() -> dict[str, Path]:
    """The sets that ship in the package."""
    return {path.stem: path for path in sorted((_FOLDER / "sets").glob("*.toml"))}


def load_assumptions(
    name_or_file: str | Path = DEFAULT_SET,
    overrides: Mapping[str, Any] | None = None,
    origin: str = "--set",
) -> Assumptions:
    """A set by name or from a file, with overrides, checked for each of its years."""
    tree = lay_over(_extensions(), _read(str(name_or_file), Path(), ()))
    assumptions = Assumptions(tree, str(name_or_file)).overridden(overrides or {}, origin)
    if len({assumptions.model(year).siting for year in assumptions.years}) > 1:
        raise InputError(
            f"{assumptions.origin}: the turbine, its wind and the layout make one grid for all "
            "years. Give one value for each key of [wind] and [layout] but yield_factor and "
            "max_fixed_depth_m, and make a run for each variant."
        )
    return assumptions


def _read(name_or_file: str, folder: Path, heirs: tuple[Path, ...]) -> Tree:
    path = set_files().get(name_or_file, folder / name_or_file).resolve()
    if not path.suffix and not path.is_file():
        raise InputError(
            f"There is no assumption set '{name_or_file}'. {suggest(name_or_file, set_files())}"
        )
    if path in heirs:
        raise InputError(f"{path}: based_on goes round in a circle. Base it on another set.")
    tree = {"name": path.stem, **read_toml(path)}
    check_format(tree, path)
    if (turbine := flattened(tree).get("wind.turbine")) and Path(str(turbine)).suffix:
        tree["wind"]["turbine"] = str(path.parent / turbine)
    for key, like in flattened(tree).items():
        if re.fullmatch(r"parts\.[^.]+\.like", key) and "/" in str(like):
            name = key.split(".")[1]
            tree["parts"][name] = _borrowed(tree["parts"][name], path, heirs)
    if "based_on" not in tree:
        return tree
    base = _read(str(tree.pop("based_on")), path.parent, (*heirs, path))
    require_used(merge(_extensions(), base), tree, path)
    return lay_over(base, {"title": f"Based on {base['name']}", **tree})


def _borrowed(part: Tree, path: Path, heirs: tuple[Path, ...]) -> Tree:
    """A part that is `like = "<set>/<part>"`, in that set's prices and without its trends."""
    other, _, name = part.pop("like").rpartition("/")
    lender = Assumptions(lay_over(_extensions(), _read(other, path.parent, (*heirs, path))))
    if name not in lender.tree["parts"]:
        raise InputError(
            f"{path}: {other} has no part '{name}'. {suggest(name, lender.tree['parts'])}"
        )
    lent = {k: v for k, v in lender.part_table(name).items() if not k.endswith("trend")}
    return merge({"price_year": lender.price_year, **lent}, part)


def _extensions() -> Tree:
    """What every set may draw on: the price index, and options such as the island."""
    return deepcopy(_read_extensions())  # since a set's tables reach users, who may change them


@cache
def _read_extensions() -> Tree:
    tree: Tree = {}
    for path in sorted((_FOLDER / "extensions").glob("*.toml")):
        tree = merge(tree, read_toml(path))
    return tree
