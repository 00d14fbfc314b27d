"""The error that users see, and the phrases that its messages share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, key or value can't be used. The message names it, the cause and the remedy."""

    def _render_traceback_(self) -> list[str]:
        """IPython and Jupyter show this in place of the package's stack. `%debug` still works."""
        return [f"InputError: {self}"]


def listing(items: Iterable[object], most: int = 20) -> str:
    """Items joined by commas, cut after `most`."""
    names = [str(item) for item in items]
    more = f", and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def suggest(word: str, choices: Iterable[object]) -> str:
    """A sentence that offers the choice nearest to `word`, or else lists them all."""
    names = {str(choice).lower(): str(choice) for choice in choices}
    word = word.lower()
    near = get_close_matches(word, names, n=1, cutoff=0.7) or [
        name for name in names if name.startswith(f"{word}_")
    ]
    if near:
        return f"Did you mean '{names[near[0]]}'?"
    return f"Choose from: {listing(names.values(), 30)}." if names else "There are none."
