"""Nested tables, and their dotted keys."""

import re
from collections.abc import Mapping
from typing import Any

Tree = dict[str, Any]


def merge(base: Mapping[str, Any], changes: Mapping[str, Any], name: str = "") -> Tree:
    """`base` with `changes` laid over it, table by table. Neither is altered.

    In a table of years, the new points replace all the old ones from their first year to their
    last, which would otherwise bend the line between them.
    """
    result = dict(base)
    if is_by_year(base, name) and is_by_year(changes, name):
        years = [int(year) for year in changes]
        result = {k: v for k, v in base.items() if not min(years) <= int(k) <= max(years)}
    for key, value in changes.items():
        both_tables = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merge(result[key], value, key) if both_tables else value
    return result


def is_by_year(table: Mapping[Any, Any], name: object = "") -> bool:
    """A name such as `current_ka_by_mm2` says what else its keys are, even if they read 2000."""
    if "_by_" in str(name):
        return False
    return bool(table) and all(re.fullmatch(r"(19|20|21)\d\d", str(key)) for key in table)


def flattened(tree: Mapping[Any, Any], prefix: str = "") -> Tree:
    flat: Tree = {}
    for key, value in tree.items():
        if isinstance(value, Mapping):
            flat.update(flattened(value, f"{prefix}{key}."))
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def dotted(changes: Mapping[Any, Any], prefix: str = "") -> Tree:
    """Like `flattened`, but a table of years stays one value."""
    flat: Tree = {}
    for key, value in changes.items():
        if not isinstance(value, Mapping):
            flat[f"{prefix}{key}"] = value
        elif is_by_year(value, str(key).rpartition(".")[2]):
            flat[f"{prefix}{key}"] = {str(year): number for year, number in value.items()}
        else:
            flat.update(dotted(value, f"{prefix}{key}."))
    return flat


def nested(changes: Mapping[str, Any]) -> Tree:
    """Tables from dotted keys, or from any mix of the two."""
    tree: Tree = {}
    for key, value in flattened(changes).items():
        value = value.item() if hasattr(value, "item") else value  # numpy's numbers
        for step in reversed(key.split(".")):
            value = {step.strip(): value}
        tree = merge(tree, value)
    return tree
