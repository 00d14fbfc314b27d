"""Published results against ours. A study's known mistakes are reproduced here alone."""

from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd

from northsea_p2h.common.errors import InputError, suggest
from northsea_p2h.validation import (
    bakker_2024,
    bastos_2021,
    breedijk_2023,
    fernandes_2020,
    horns_rev_2,
    jelenova_2022,
    reality,
    wakes,
)
from northsea_p2h.validation.rows import Row

STUDIES: dict[str, Callable[[Path | None], Iterable[Row]]] = {
    "bakker-2024": bakker_2024.rows,
    "bastos-2021": bastos_2021.rows,
    "breedijk-2023": breedijk_2023.rows,
    "fernandes-2020": fernandes_2020.rows,
    "horns-rev-2": horns_rev_2.rows,
    "jelenova-2022": jelenova_2022.rows,
    "reality": reality.rows,
    "wakes": wakes.rows,
}
"""Each study's rows, given the folder of third-party files if there is one."""

_COLUMNS = ("case", "published", "computed", "unit", "tolerance", "status", "note")


def validate(study: str | None = None, *, data: str | Path | None = None) -> pd.DataFrame:
    """Compute published figures anew, and say which agree.

    Parameters
    ----------
    study : str, optional
        Such as ``"reality"`` or ``"fernandes-2020"``. By default, all.
    data : str or Path, optional
        A folder of third-party files, for the few rows that need them.

    Returns
    -------
    pandas.DataFrame
        A row for each figure, with `study`, `case`, `published`, `computed`, `unit`, `tolerance`,
        `note` and `status`. That is ``reproduced`` or ``differs``; ``calibrated`` if it agrees but
        an input was fitted to it; or ``unpublished`` for a figure of ours with no published twin.

    Examples
    --------
    >>> rows = p2h.validate("bakker-2024").set_index("case")
    >>> rows.loc["island, 19.5 GW in 45 m", "published"].item()
    2800.0
    """
    if study is not None and study not in STUDIES:
        raise InputError(f"There is no study '{study}' to validate. {suggest(study, STUDIES)}")
    folder = None if data is None else Path(data).expanduser()
    if folder is not None and not folder.is_dir():
        raise InputError(f"{data}: no such folder. Give the folder that holds the data.")
    return pd.DataFrame(
        [
            (name, *(getattr(row, column) for column in _COLUMNS))
            for name in ([study] if study else STUDIES)
            for row in STUDIES[name](folder)
        ],
        columns=["study", *_COLUMNS],
    )
