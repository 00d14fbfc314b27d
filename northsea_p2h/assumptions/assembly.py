"""Names of parts and groups, checked and put in order, with options in their places."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from northsea_p2h.common.errors import InputError, suggest
from northsea_p2h.economics.bill import Product
from northsea_p2h.economics.links import CheapestLink
from northsea_p2h.economics.parts import platforms
from northsea_p2h.economics.parts.base import Part
from northsea_p2h.economics.parts.trunks import TrunkCompressor
from northsea_p2h.economics.pipes.piping import SIZED
from northsea_p2h.economics.pipes.sized_pipe import SizedPipe


@dataclass(frozen=True)
class Assembly:
    """The parts and groups of a set, from which its chains are put together."""

    parts: Mapping[str, Part]
    groups: Mapping[str, tuple[str, ...]]

    def chain(self, key: str, entries: Iterable[str]) -> tuple[Part, ...]:
        """These parts and groups, after the options that join every chain. Errors name `key`."""
        names = self._names(entries)
        parts = self._arranged(key, names)
        present = {*names, *(each.name for each in _with_inner_parts(parts))}
        for option in self.parts.values():
            if option.enabled and option.in_every_chain and option.name not in present:
                parts.insert(0, option)
        _require_order(key, parts)
        return tuple(parts)

    def _names(self, entries: Iterable[str]) -> list[str]:
        return [name for entry in entries for name in self.groups.get(entry, (entry,))]

    def _arranged(self, key: str, names: Sequence[str], in_link: bool = False) -> list[Part]:
        """The enabled parts of these names, with options in place of what they replace."""
        for name in names:
            if name not in self.parts:
                require_name(key, "part", name, [*self.parts, *self.groups])
        parts = [self._handed(self.parts[n], in_link) for n in names if self.parts[n].enabled]
        options = [p for p in self.parts.values() if p.replaces and p.enabled]
        # A sized pipe comes last, since it resizes whichever pipe the others leave.
        for option in sorted(options, key=lambda part: isinstance(part, SizedPipe)):
            gone = [part for part in parts if part.heading in option.replaces]
            if gone and option.name not in names:
                at = next(i for i, part in enumerate(parts) if part is gone[0])
                parts = [part for part in parts if part.heading not in option.replaces]
                sized = option.in_place_of(gone) if isinstance(option, SizedPipe) else None
                parts.insert(at, sized or self._handed(option, in_link))
        return parts

    def _handed(self, part: Part, in_link: bool) -> Part:
        """With the other parts that it names."""
        if isinstance(part, TrunkCompressor):
            return part.feeding(self.parts[part.line])
        if isinstance(part, CheapestLink):
            key = f"parts.{part.name}.links"
            if in_link:
                raise InputError(f"{key}: a link can't hold a choice of links. List them all here.")
            return part.between(self._arranged(key, self._names([n]), True) for n in part.links)
        return part


def require_names(part: Part, parts: Mapping[str, Part], trends: Collection[str]) -> None:
    """A misspelt name would match nothing, and its cost would be left out without a word."""
    key = f"parts.{part.name}"
    for field in part.model_fields_set:
        if field.endswith("trend") and (name := getattr(part, field)):
            require_name(f"{key}.{field}", "trend", name, trends)
    if isinstance(part, TrunkCompressor):
        require_name(f"{key}.line", "part", part.line, parts)
    named = [("replaces", name) for name in part.replaces]
    if isinstance(part, platforms.ShareOfComponent):
        named.append(("of", part.of))
    for field, name in named if part.enabled and part.name != SIZED else ():
        components = {other.heading for other in parts.values() if other is not part}
        if name in parts and name not in components:
            raise ValueError(
                f"{key}.{field} takes a component, and '{name}' is a part. Did you mean "
                f"'{parts[name].heading}'?"
            )
        require_name(f"{key}.{field}", "component", name, sorted(components))


def require_name(key: str, kind: str, name: str, known: Iterable[str]) -> None:
    if name not in known:
        raise ValueError(f"{key}: no {kind} '{name}'. {suggest(name, known)}")


def _require_order(key: str, parts: Sequence[Part]) -> None:
    product: Product = "electricity"
    flat = _with_inner_parts(parts)
    for at, part in enumerate(flat):
        if part is flat[at - 1] and at:
            continue
        needs = part.needs or ("electricity" if part.eur_per_mwh else product)
        if needs != product or (part.sized_on == "electrolyser" and product != "hydrogen"):
            raise InputError(
                f"{key}: '{part.name}' stands on the wrong side of the electrolyser. Reorder the "
                "chain."
            )
        if isinstance(part, platforms.ShareOfComponent):
            earlier, later = ({p.heading for p in side} for side in (flat[:at], flat[at + 1 :]))
            if part.of in later - earlier:
                raise InputError(
                    f"{key}: '{part.name}' is a share of '{part.of}', which comes after it. "
                    "Reorder the chain."
                )
        product = part.makes or product


def _with_inner_parts(parts: Iterable[Part]) -> list[Part]:
    """Each part, followed by those that it stands for."""
    return [each for part in parts for each in (part, *part.priced_parts().values())]
