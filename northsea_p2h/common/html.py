"""What results look like in Jupyter."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS = 40


def summary_html(
    title: str,
    facts: str,
    tables: Mapping[str, "pd.DataFrame"],
    notes: Iterable[str] = (),
    hint: str = "",
) -> str:
    """A title, a line of facts, tables under their captions, and notes. All is taken as text."""
    shown = "".join(
        f"<p>{escape(caption)}</p>"
        + table.to_html(
            border=0, index=False, max_rows=_MOST_ROWS, na_rep="–", float_format=_four_digits
        )
        for caption, table in tables.items()
        if not table.empty
    )
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    # The classes keep MathJax from reading users' names as formulas.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b><br>{escape(facts)}'
        f"</p>{shown}<ul>{items}</ul><p><small>{escape(hint)}</small></p></div>"
    )


def _four_digits(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
