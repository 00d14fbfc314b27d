"""New parts and trends that nothing would use, which are most often misspelt old ones."""

from typing import Any

from northsea_p2h.common.errors import InputError, suggest
from northsea_p2h.common.trees import Tree, flattened, merge

_APPLY_BY_THEMSELVES = ("yield", "maintenance")


def require_used(base: Tree, changes: Tree, origin: object) -> None:
    parts, trends = (
        _table(base, "parts"),
        [*_table(base, "trends", "shares"), *_APPLY_BY_THEMSELVES],
    )
    new_parts = [name for name in _table(changes, "parts") if name not in parts]
    new_trends = [name for name in _table(changes, "trends", "shares") if name not in trends]
    if not (new_parts or new_trends):  # as in each draw of the uncertainty
        return
    whole = merge(base, changes)
    keys = flattened(_table(whole, "parts"))
    parents = [value for key, value in keys.items() if key.endswith(".like")]
    for name in new_parts:
        if name not in parents and not _joins_a_chain(name, whole):
            raise InputError(
                f"{origin}: {base['name']} has no part '{name}'. {suggest(name, parts)} A new "
                "part needs in_every_chain = true, or a place in a chain."
            )
    named = [value for key, value in keys.items() if key.endswith("trend")]
    for name in new_trends:
        if name not in named:
            raise InputError(
                f"{origin}: {base['name']} has no trend '{name}'. {suggest(name, trends)} A new "
                "one needs a part that names it as its `trend`."
            )


def _joins_a_chain(name: str, tree: Tree) -> bool:
    lists = flattened({key: tree.get(key, {}) for key in ("groups", "configurations")})
    lists |= {k: v for k, v in flattened(_table(tree, "parts")).items() if k.endswith(".links")}
    listed = any(isinstance(entry, list | tuple) and name in entry for entry in lists.values())
    return listed or bool({"in_every_chain", "replaces"} & set(_table(tree, "parts", name)))


def _table(tree: Any, *steps: str) -> Tree:
    """Empty where there is no such table; validation names that fault."""
    for step in steps:
        tree = tree.get(step) if isinstance(tree, dict) else None
    return tree if isinstance(tree, dict) else {}
