"""Replacing the results in a folder: all of them or none, and no file that a run didn't write.

Files are made in a hidden folder. A journal there lists the renames that swap them in, so that a
swap that fails or is killed can be undone, at once or by the next program that opens the folder.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import filelock

from northsea_p2h.common.cache import read_sha256, replacing
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import log
from northsea_p2h.common.text import write_json
from northsea_p2h.output.store import PROVENANCE, read_json

_WORK = Path(".northsea-p2h")
_NEW, _OLD, _JOURNAL = _WORK / "new", _WORK / "old", _WORK / "journal.json"


@contextmanager
def publishing(out: Path) -> Iterator[Path]:
    """Yield an empty folder, whose files replace the results in `out` if the block succeeds."""
    try:
        (out / _WORK).mkdir(parents=True, exist_ok=True)
        with _locked(out):
            _undo(out)
            (out / _NEW).mkdir()
            try:
                yield out / _NEW
                _swap(out)
            finally:
                _undo(out)
    except OSError as error:
        raise InputError(
            f"{out}: the results can't be written ({error}). Earlier results are unchanged. Free "
            "some disk space, close programs that hold the files open, or choose another --out."
        ) from error


def recover(out: Path) -> None:
    """Put back the results that a killed run was replacing."""
    if (out / _JOURNAL).exists():
        with _locked(out):
            _undo(out)


@contextmanager
def _locked(out: Path) -> Iterator[None]:
    lock = filelock.FileLock(out / _WORK / "lock", timeout=0)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(
            f"{out}: another run is writing to this folder. Wait for it, or choose another --out."
        ) from None
    try:
        yield
    finally:
        lock.release()


def _swap(out: Path) -> None:
    staged = out / _NEW
    names = sorted(f.relative_to(staged).as_posix() for f in staged.rglob("*") if f.is_file())
    hashes = _hashes(staged, [name for name in names if name != PROVENANCE])
    write_json({**read_json(staged / PROVENANCE), "files": hashes}, staged / PROVENANCE)
    ours = _written_earlier(out)
    moves = [(Path(name), _OLD / name) for name in ours]
    kept = [
        (Path(n), _spare_name(out, Path(n))) for n in names if n not in ours and (out / n).exists()
    ]
    moves += kept + [(_NEW / name, Path(name)) for name in [*hashes, PROVENANCE]]
    with replacing(out / _JOURNAL) as journal:
        write_json({"moves": moves}, journal)
    for source, target in moves:
        (out / target).parent.mkdir(parents=True, exist_ok=True)
        (out / source).rename(out / target)
    (out / _JOURNAL).unlink()
    for source, target in kept:
        log.warning("%s was not as a run left it, and is kept as %s.", out / source, target.name)
    if stale := [name for name in hashes if (out / f"{name}.aux.xml").exists()]:
        log.warning(
            "%s.aux.xml holds a GIS's statistics of the earlier map. Delete all such files, or "
            "its histograms and default colours will be wrong.",
            out / stale[0],
        )
    for folder in {(out / name).parent for name in ours} - {out}:
        with suppress(OSError):
            folder.rmdir()


def _undo(out: Path) -> None:
    """Reverse an unfinished swap, and clear the hidden folders. Safe to repeat."""
    if (out / _JOURNAL).exists():
        for source, target in reversed(read_json(out / _JOURNAL)["moves"]):
            if _is_within(source, target) and not (out / source).exists():
                with suppress(FileNotFoundError):
                    (out / target).rename(out / source)
        (out / _JOURNAL).unlink()
    for folder in (_NEW, _OLD):
        shutil.rmtree(out / folder, ignore_errors=True)


def _written_earlier(out: Path) -> list[str]:
    """The last run's files that nobody has changed since."""
    try:
        earlier = read_json(out / PROVENANCE)
        hashes = dict(earlier["files"]) if earlier["program"] == "northsea-p2h" else None
    except (OSError, ValueError, KeyError, TypeError):
        hashes = None
    if hashes is None:
        return []
    present = [name for name in hashes if _is_within(name) and (out / name).is_file()]
    return [PROVENANCE, *(n for n, now in _hashes(out, present).items() if now == hashes[n])]


def _hashes(folder: Path, names: list[str]) -> dict[str, str]:
    return dict(zip(names, read_sha256([folder / name for name in names]), strict=True))


def _is_within(*names: str) -> bool:
    return not any(Path(name).anchor or ".." in Path(name).parts for name in names)


def _spare_name(out: Path, name: Path) -> Path:
    spares = (name.with_stem(f"{name.stem}.kept-{number}") for number in count(1))
    return next(spare for spare in spares if not (out / spare).exists())
