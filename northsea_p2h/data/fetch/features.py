"""Vector layers from Web Feature Services, saved as GeoJSON."""

import json
import shutil
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

from shapely.geometry import shape

from northsea_p2h.common.cache import content_key
from northsea_p2h.common.notes import log
from northsea_p2h.data.fetch import checks
from northsea_p2h.data.fetch.checks import Feature
from northsea_p2h.data.fetch.job import NORTH_SEA, Box, Job, NothingThereError
from northsea_p2h.data.fetch.transport import TOO_SLOW, DownloadError, RefusedError


def fetch_regions(job: Job) -> None:
    """A few large polygons in one reply. The catalog's filters are tried in turn."""
    faults = []
    for choice in job.plan.choices:
        try:
            job.client.save(job.address(choice=choice), job.drafts[0])
            features = checks.geojson(job.drafts[0])["features"]
        except DownloadError as error:
            faults.append(error)
            continue
        if any(_touches(feature, job.box) for feature in features):
            return
        if any(_touches(feature, NORTH_SEA) for feature in features):
            raise NothingThereError
    raise faults[-1] if faults else DownloadError("the server sent no shapes in the North Sea")


def fetch_wfs(job: Job) -> None:
    """All features within the box, page by page."""
    order = _axis_order(job)
    url = job.address(order(job.box))
    sample = _sample(job, url)
    if not sample["features"]:
        raise NothingThereError
    url = _sorted(job, url, sample["features"][0])
    matched = checks.number_matched(sample)
    features = _paged(job, url, matched, job.advance)
    if job.plan.newest_period:
        period = checks.newest_period(features)
        if period is None:
            job.warnings.append("no field names the period, so a cell's highest value counts.")
        # The pages are on disk by now; reading them twice keeps them out of memory.
        again = _paged(job, url, matched, lambda share: None)
        features = (f for f in again if period is None or period in f["properties"].items())
    _write(job.drafts[0], features)


def _axis_order(job: Job) -> Callable[[Box], Box]:
    """Find how the server reads a box: the wrong order gives an empty reply, not an error.

    Every layer has something in the North Sea, whereas the user's box may truly be empty.
    """
    orders: list[Callable[[Box], Box]] = [
        lambda box: box,
        lambda box: Box(box.south, box.west, box.north, box.east),
    ]
    for order in orders:
        features = _sample(job, job.address(order(NORTH_SEA)))["features"]
        if features and _touches(features[0], NORTH_SEA):
            return order
    raise DownloadError("the server sent no shapes in the North Sea, in either order of axes")


def _sorted(job: Job, url: str, example: Feature) -> str:
    """Pages fit together only in a fixed order. No one field is known to be unique, so use all."""
    row = example.get("properties") or {}
    fields = [name for name, value in row.items() if not isinstance(value, list | dict)]
    in_order = f"{url}&sortBy={quote(','.join(fields), safe=',')}"
    try:
        return in_order if fields and _sample(job, in_order)["features"] else url
    except DownloadError:  # The server's own order may do: `_paged` notices if it doesn't.
        return url


def _sample(job: Job, url: str) -> dict[str, Any]:
    path = job.pieces / "sample"
    job.client.save(f"{url}&count=1", path)
    return checks.geojson(path)


def _paged(
    job: Job, url: str, matched: int | None, advance: Callable[[float], None]
) -> Iterator[Feature]:
    seen: set[str] = set()
    count, size, first_matched = 0, job.plan.page_size, matched
    while matched is None or count < matched:
        # A server may cap a page below what was asked, so the next starts where this one ends.
        address = f"{url}&count={size}&startIndex={count}"
        try:
            page = job.piece(address, checks.geojson, (url, count, first_matched), size > 1)
        except RefusedError as error:
            if error.status != TOO_SLOW or size == 1:
                raise
            size //= 2
            log.warning("HTTP %d; asking for %d features at a time.", TOO_SLOW, size)
            continue
        features, stated = page["features"], checks.number_matched(page)
        if not features and matched is None:
            return
        if matched is None:  # MapServer gives the number on the last page alone.
            matched = stated
        names = {str(feature.get("id") or content_key(feature)) for feature in features}
        if not features or names & seen or stated not in (matched, None):
            shutil.rmtree(job.pieces)
            raise DownloadError(
                f"the pages don't fit together after {count} of {matched or 'the'} features"
            )
        seen |= names
        count += len(features)
        advance(len(features) / first_matched if first_matched else 0)
        yield from features


def _touches(feature: Feature, box: Box) -> bool:
    geometry = feature.get("geometry")
    return bool(geometry) and box.overlaps(Box(*shape(geometry).bounds))


def _write(path: Path, features: Iterable[Feature]) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for index, feature in enumerate(features):
            kept = {key: feature.get(key) for key in ("type", "properties", "geometry")}
            file.write(("," if index else "") + "\n" + json.dumps(kept, separators=(",", ":")))
        file.write("\n]}\n")
