"""The public sources of data: address, licence, credit and how to read each."""

from pathlib import Path
from typing import Any, Literal

from pydantic import Field, PositiveInt

from northsea_p2h.common.settings import Settings
from northsea_p2h.common.text import read_toml


class Download(Settings):
    """How `data fetch` gets a source. `data_catalog/README.md` explains the keys."""

    method: Literal["file", "erddap", "wcs", "gwa", "wfs", "regions", "era5", "dowa"]
    request: str = ""
    layer: str = ""
    choices: tuple[str, ...] = ("",)
    page_size: PositiveInt = 1000
    newest_period: bool = False
    files: tuple[str, ...] = ()
    fallback: str | None = None
    by_hand: str = "Open {address} in a browser and save the reply as {files}."
    table: str | None = None
    keys: dict[str, Any] = Field(default_factory=dict)


class Source(Settings):
    """One public data set."""

    name: str
    title: str
    role: Literal["wind", "depth", "study_area", "exclusion", "infrastructure"]
    access: Literal["default", "fallback", "key", "manual"]
    """Fetched unasked; when another source fails; by name with the user's key; or not at all."""
    url: str
    licence: str
    credit: str
    resolution: str
    reading: str
    """What the files hold, and what a scenario has to say about them."""
    download: Download | None = None


def catalog_dir() -> Path:
    """The folder `data_catalog`: inside the installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "data_catalog"
    return installed if installed.is_dir() else package.parent / "data_catalog"


def list_sources() -> list[Source]:
    """Every public data set in the catalog, whether `fetch_data` can get it or not.

    Returns
    -------
    list of Source
        Each with its `name`, `url`, `licence`, `credit` and how to read it.

    Examples
    --------
    >>> [source.name for source in p2h.list_sources() if source.access == "key"]
    ['dowa', 'era5']
    """
    return [
        Source.parse({"name": name, **entry}, file, name)
        for file in sorted((catalog_dir() / "sources").glob("*.toml"))
        for name, entry in read_toml(file).items()
    ]
