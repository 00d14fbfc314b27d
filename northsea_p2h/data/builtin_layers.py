"""The data set that ships in the package."""

from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from northsea_p2h.common.text import read_toml
from northsea_p2h.scenario.layers import Layer

FOLDER = Path(__file__).resolve().parent / "builtin"

L = TypeVar("L", bound=Layer)


def builtin_layer(kind: type[L], name: str, **keys: Any) -> L:
    """A built-in file as a layer, with its licence and credit."""
    source = _sources().get(name, {})
    return kind(
        path=FOLDER / name, licence=source.get("licence"), credit=source.get("credit"), **keys
    )


def is_builtin(layer: Layer) -> bool:
    return layer.path.is_relative_to(FOLDER)


@cache
def _sources() -> dict[str, Any]:
    return read_toml(FOLDER / "sources.toml")
