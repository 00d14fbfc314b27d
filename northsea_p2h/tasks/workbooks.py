"""Cost breakdowns as spreadsheets."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from northsea_p2h._version import __version__
from northsea_p2h.output.tables import write_workbook
from northsea_p2h.tasks.site import SiteCost


def write_sheets(sheets: Mapping[str, pd.DataFrame], about: Mapping[str, Any], path: Path) -> None:
    facts = {**about, "program": f"northsea-p2h {__version__}"}
    write_workbook({**sheets, "about": pd.DataFrame(facts.items(), columns=["key", "value"])}, path)


def write_site(found: SiteCost, path: Path) -> None:
    facts = asdict(found) | {"excluded_by": ", ".join(found.excluded_by) or None}
    about = {k: v for k, v in facts.items() if k not in ("breakdown", "items") and v is not None}
    write_sheets({"breakdown": pd.DataFrame(found.items)}, about, path)
