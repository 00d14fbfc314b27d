"""Fetch several sources, each on its own, and write the scenario."""

import json
import re
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from northsea_p2h.common.cache import cache_dir, cached, content_key, file_stamp
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import log
from northsea_p2h.common.progress import task
from northsea_p2h.data.catalog import list_sources
from northsea_p2h.data.fetch import arguments, checks, dowa, era5, features, rasters, wind_atlas
from northsea_p2h.data.fetch.job import Job, NothingThereError
from northsea_p2h.data.fetch.scenario_file import Arrival, require_replaceable, write_scenario
from northsea_p2h.data.fetch.transport import Client, DownloadError

# These write the job's drafts.
_LAYERS: dict[str, Callable[[Job], None]] = {
    "file": rasters.fetch_file,
    "erddap": rasters.fetch_erddap,
    "wcs": rasters.fetch_wcs,
    "gwa": wind_atlas.fetch_gwa,
    "wfs": features.fetch_wfs,
    "regions": features.fetch_regions,
}
# These check and keep their many files one by one, and return a glob.
_SERIES: dict[str, Callable[[Job], Path]] = {"era5": era5.fetch_era5, "dowa": dowa.fetch_dowa}
_NON_COMMERCIAL = re.compile(r"(?<![a-z])nc(?![a-z])|non.?commercial", re.IGNORECASE)


@dataclass(frozen=True)
class Fetched:
    """What `fetch_data` got, and what it didn't."""

    scenario: Path
    files: dict[str, tuple[Path, ...]]
    """By source, all that the scenario names. Hourly wind is one glob."""
    failures: dict[str, str]
    """By source, the cause and how to get the files by hand."""


def fetch_data(
    sources: str | Sequence[str] = "default",
    *,
    out: str | Path = "fetched.toml",
    bounds: Sequence[float] | None = None,
    years: Sequence[int] = (),
    dowa_dataset: str | None = None,
    mirrors: Mapping[str, str] | None = None,
    refresh: bool = False,
) -> Fetched:
    """Download public data into the cache, and write a scenario that runs on it.

    A source that fails raises nothing and stops no other: look at `Fetched.failures`. The scenario
    also takes in the default sources that earlier calls left in the cache for the same bounds.

    Parameters
    ----------
    sources : str or sequence of str
        Names from `list_sources`. ``"default"`` stands for the set that needs no key.
    out : str or Path
        The scenario to write. A file with the user's own edits is never replaced.
    bounds : sequence of float, optional
        West, south, east and north in degrees. By default, the whole North Sea.
    years : sequence of int
        The years of hourly wind, for ``"era5"`` and ``"dowa"``.
    dowa_dataset : str, optional
        KNMI's ``NAME/VERSION`` of a gridded data set, in place of the point series.
    mirrors : mapping of str to str, optional
        Starts of addresses, and what to put in their place.
    refresh : bool
        Download again what the cache already holds.

    Returns
    -------
    Fetched
        The path of the scenario, each source's files, and the cause of each failure.

    Examples
    --------
    >>> fetched = p2h.fetch_data(bounds=(2, 53, 5, 55))  # doctest: +SKIP
    >>> results = p2h.run(fetched.scenario)  # doctest: +SKIP
    """
    catalog = {source.name: source for source in list_sources()}
    names = arguments.chosen_names(sources, catalog)
    box = arguments.checked_box(bounds)
    years = arguments.checked_years(years, names)
    arguments.check_dowa_dataset(dowa_dataset, names)
    scenario = Path(out).expanduser().resolve()
    require_replaceable(scenario)
    folder = cache_dir().resolve() / "downloads" / box.label

    with Client(arguments.checked_mirrors(mirrors)) as client, _sole_use(folder):
        jobs = {
            name: Job(source, source.download, box, folder, client, years, dowa_dataset, refresh)
            for name, source in catalog.items()
            if source.download
        }
        arrived, failures, empty = _fetch_all(jobs, names)
        for name, job in jobs.items():
            # A failed refresh leaves the earlier files, and those are still good.
            unused = job.source.access == "default" and name not in arrived and name not in empty
            if unused and (earlier := _from_cache(job)):
                arrived[name] = earlier
        _settle_fallbacks(jobs, names, arrived)

    absent = dict.fromkeys(empty, "which has nothing within the bounds")
    for name, source in catalog.items():
        if name not in arrived and (source.access == "default" or name in failures):
            absent.setdefault(name, "which failed" if name in failures else "which was not fetched")
    arrivals = [arrived[name] for name in catalog if name in arrived]
    for arrival in arrivals:
        for warning in arrival.warnings:
            log.warning("%s: %s", arrival.source.name, warning)
        if _NON_COMMERCIAL.search(arrival.licence):
            log.warning(
                "%s: for non-commercial use only: %s.", arrival.source.name, arrival.licence
            )
    write_scenario(scenario, box, arrivals, absent)
    return Fetched(scenario, {arrival.source.name: arrival.files for arrival in arrivals}, failures)


@contextmanager
def _sole_use(folder: Path) -> Iterator[None]:
    lock = FileLock(folder / ".lock")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(f"{folder}: another fetch is writing here. Wait for it to end.") from None
    except OSError as error:
        raise InputError(
            f"{folder}: {error.strerror}. Set NORTHSEA_P2H_CACHE to a folder that you can write."
        ) from error
    try:
        yield
    finally:
        lock.release()


def _fetch_all(
    jobs: Mapping[str, Job], names: Sequence[str]
) -> tuple[dict[str, Arrival], dict[str, str], list[str]]:
    """What arrived, why others failed, and which have nothing within the box."""
    arrived, failures, empty = {}, {}, []
    queue = list(names)
    while queue:
        name = queue.pop(0)
        job = jobs[name]
        try:
            arrived[name] = _fetch(job)
            continue
        except NothingThereError:
            log.warning("%s: nothing lies within the bounds.", name)
            empty.append(name)
        except Exception as error:  # However odd a reply is, it must not cost the other sources.
            cause = str(error) if isinstance(error, DownloadError) else _unforeseen(error)
            failures[name] = f"{cause.rstrip('.')}.\nFetch again to carry on. Or: {job.by_hand()}"
            log.warning("%s failed: %s", name, failures[name])
        if job.plan.fallback and job.plan.fallback not in names:
            queue.insert(0, job.plan.fallback)
    return arrived, failures, empty


def _unforeseen(error: Exception) -> str:
    if isinstance(error, OSError) and error.errno:
        return f"{error}. NORTHSEA_P2H_CACHE sets where downloads go"
    return f"the reply can't be used ({type(error).__name__}: {error})"


def _settle_fallbacks(
    jobs: Mapping[str, Job], names: Sequence[str], arrived: dict[str, Arrival]
) -> None:
    """Use a source or its fallback: the one that was named, or else the first if it is there."""
    for name, job in jobs.items():
        fallback = job.plan.fallback
        if fallback is None:
            continue
        if fallback in names and fallback in arrived:
            arrived.pop(name, None)
        elif name in arrived:
            arrived.pop(fallback, None)
        elif fallback not in arrived and (earlier := _from_cache(jobs[fallback])):
            arrived[fallback] = earlier


def _fetch(job: Job) -> Arrival:
    if not job.refresh and (earlier := _from_cache(job)):
        return earlier
    log.info("Fetching %s: %s", job.source.name, job.source.title)
    if job.refresh:
        shutil.rmtree(job.pieces, ignore_errors=True)
    job.pieces.mkdir(parents=True, exist_ok=True)
    with task(job.source.name, 1) as advance:
        job = replace(job, advance=advance)
        if job.plan.method in _SERIES:
            files: tuple[Path, ...] = (_SERIES[job.plan.method](job),)
            keys = job.plan.keys
        else:
            _LAYERS[job.plan.method](job)
            files, keys = job.files, _accept_drafts(job)
    shutil.rmtree(job.pieces, ignore_errors=True)
    with suppress(OSError):
        job.pieces.parent.rmdir()
    return Arrival(job.source, files, job.plan.table, keys, tuple(job.warnings))


def _accept_drafts(job: Job) -> dict[str, Any]:
    try:
        keys = [checks.checked_keys(draft, job.plan) for draft in job.drafts]
    except (DownloadError, NothingThereError):
        shutil.rmtree(job.pieces, ignore_errors=True)
        raise
    _warnings_file(job).unlink(missing_ok=True)
    if job.warnings:
        _warnings_file(job).write_text("\n".join(job.warnings), encoding="utf-8")
    for draft, file in zip(job.drafts, job.files, strict=True):
        draft.replace(file)
    return keys[0]


def _warnings_file(job: Job) -> Path:
    return job.folder / f"{job.source.name}.warnings.txt"


def _from_cache(job: Job) -> Arrival | None:
    """The files of an earlier run, or those that the user put there by hand, if they are sound."""
    if not job.files or not all(file.is_file() for file in job.files):
        return None

    def check() -> dict[str, str]:
        return {"keys": json.dumps([checks.checked_keys(file, job.plan) for file in job.files])}

    try:
        stamp = content_key(job.plan, *map(file_stamp, job.files))
        keys = json.loads(str(cached("checks", stamp, check)["keys"]))[0]
    except Exception as error:  # A file saved by hand may hold anything.
        log.warning("%s can't be used: %s.", " or ".join(map(str, job.files)), error)
        return None
    notes = _warnings_file(job)
    warnings = notes.read_text("utf-8").splitlines() if notes.exists() else []
    return Arrival(job.source, job.files, job.plan.table, keys, tuple(warnings))
