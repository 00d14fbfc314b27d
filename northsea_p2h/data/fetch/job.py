"""What a downloader is given: one source, the area, and a place for its pieces."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeVar
from urllib.parse import quote

from pyproj import Transformer

from northsea_p2h.common.cache import content_key
from northsea_p2h.data.catalog import Download, Source
from northsea_p2h.data.fetch.transport import Client

T = TypeVar("T")

_WFS_REQUEST = (
    "?service=WFS&version=2.0.0&request=GetFeature&typeNames={layer}&outputFormat=application/json"
    "&srsName=EPSG:4326&bbox={west},{south},{east},{north},EPSG:4326"
)


class Box(NamedTuple):
    """An area in degrees."""

    west: float
    south: float
    east: float
    north: float

    def overlaps(self, other: "Box") -> bool:
        return (
            self.west <= other.east
            and other.west <= self.east
            and self.south <= other.north
            and other.south <= self.north
        )

    def projected_m(self, crs: str) -> tuple[float, float, float, float]:
        return Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform_bounds(*self)

    @property
    def label(self) -> str:
        """Such as `4W_51N_10E_62N`."""
        signs = ("EW", "NS", "EW", "NS")
        return "_".join(f"{abs(v):.9g}{sign[v < 0]}" for v, sign in zip(self, signs, strict=True))


NORTH_SEA = Box(-4, 51, 10, 62)


class NothingThereError(Exception):
    """The service works, and has nothing within the box."""


@dataclass(frozen=True)
class Job:
    """The download of one source."""

    source: Source
    plan: Download
    box: Box
    folder: Path
    """Where checked files end up."""
    client: Client
    years: tuple[int, ...] = ()
    dowa_dataset: str | None = None
    refresh: bool = False
    advance: Callable[[float], None] = lambda share: None
    """Moves the progress bar by a share of the whole job."""
    warnings: list[str] = field(default_factory=list)

    @property
    def pieces(self) -> Path:
        """Where unfinished work waits for the next run."""
        return self.folder / "unfinished" / self.source.name

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(self.folder / name for name in self.plan.files)

    @property
    def drafts(self) -> tuple[Path, ...]:
        """Where a downloader writes `files`. They move into place once they pass their checks."""
        return tuple(self.pieces / name for name in self.plan.files)

    def address(self, box: Box | None = None, choice: str | None = None, layer: str = "") -> str:
        """The catalog's request, filled in."""
        box = box or self.box
        request = _WFS_REQUEST if self.plan.method == "wfs" else self.plan.request
        values = _degrees(box)
        if "_m}" in request:
            edges = zip(Box._fields, box.projected_m("EPSG:3857"), strict=True)
            values |= {f"{side}_m": f"{metres:.0f}" for side, metres in edges}
        choice = quote(choice or self.plan.choices[0], safe=":")
        return self.source.url + request.format(
            choice=choice, layer=layer or self.plan.layer, **values
        )

    def piece(
        self, url: str, read: Callable[[Path], T], key: object = None, can_ask_less: bool = False
    ) -> T:
        """One page or strip, from an earlier run if it got that far. A faulty one is not kept.

        `key` tells it from other pieces; by default its address does.
        """
        path = self.pieces / content_key(key or url)[:16]
        if not path.exists():
            self.client.save(url, path, can_ask_less=can_ask_less)
        try:
            return read(path)
        except Exception:
            path.unlink()
            raise

    def by_hand(self) -> str:
        return self.plan.by_hand.format(
            url=self.source.url,
            address=self.address(),
            files=" and ".join(map(str, self.files)),
            **_degrees(self.box),
        )


def _degrees(box: Box) -> dict[str, str]:
    return {side: f"{value:.9g}" for side, value in box._asdict().items()}
