"""Results kept on disk under a hash of all that they depend on.

The cache only saves time: an entry that is damaged or can't be written is computed again. An
entry appears whole or not at all, so any number of runs may share one cache.
"""

import hashlib
import os
import re
import shutil
import sys
import time
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs
import xxhash

from northsea_p2h._version import __version__
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.notes import log
from northsea_p2h.common.parallel import parallel_map

Arrays = dict[str, Any]
Stamp = tuple[str, int, int, int]

DOWNLOADS = "downloads"
"""Any scenario may name a download, so these are never dropped, and don't count to the limit."""
_LIMIT_GB = 10.0
ALWAYS_HASHED_BYTES = 1e9 if sys.platform == "win32" else 20e6
"""Larger files are hashed again when their stamp changes, which on Windows an edit can avoid."""
_ENTRY_NAME = re.compile(r"(\.[0-9a-f]{12}\.)?[0-9a-f]{32}(\.\w+)?")
"""The cache may lie in a folder that holds other things too. Only these names are its own."""
_IN_USE_S = 24 * 3600


def cache_dir() -> Path:
    """`NORTHSEA_P2H_CACHE`, or else the platform's cache folder."""
    return Path(os.environ.get("NORTHSEA_P2H_CACHE") or platformdirs.user_cache_dir("northsea-p2h"))


def limit_bytes() -> float:
    given = os.environ.get("NORTHSEA_P2H_CACHE_GB") or _LIMIT_GB
    with suppress(ValueError):
        if float(given) >= 0:
            return float(given) * 1e9
    raise InputError(f"NORTHSEA_P2H_CACHE_GB={given}: give a number of gigabytes, such as 2.5.")


def content_key(*parts: object) -> str:
    """A hash of arrays, bytes and of anything whose `repr` shows all of its content."""
    digest = xxhash.xxh3_128(__version__.encode())
    for part in parts:
        if isinstance(part, np.ndarray):
            digest.update(f"{part.dtype}{part.shape}".encode())
            digest.update(np.ascontiguousarray(part).tobytes())
        else:
            digest.update(part if isinstance(part, bytes) else repr(part).encode())
        digest.update(b"\0")
    return digest.hexdigest()


@cache
def code_key(*folders: str) -> str:
    """A hash of the source in these folders of the package: what other code computed is stale."""
    package = Path(__file__).parents[1]
    files = (file for folder in folders for file in sorted((package / folder).rglob("*.py")))
    return content_key(*(file.read_bytes() for file in files))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path that becomes `path` only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{uuid.uuid4().hex[:12]}.{path.name}")
    try:
        yield temporary
        temporary.replace(path)
    finally:
        with suppress(OSError):
            temporary.unlink()


def load(kind: str, key: str) -> Arrays | None:
    """The stored arrays, or None if they are absent or fail their checksum."""
    path = cache_dir() / kind / f"{key}.npz"
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            arrays = dict(stored)
        # The checksums of a zip file don't cover its list of members.
        if str(arrays.pop("_seal")) != content_key(key, sorted(arrays)):
            return None
    except Exception:  # numpy, zipfile and zlib each have their own words for damage
        return None
    mark_used(path)
    return arrays


def store(kind: str, key: str, arrays: Mapping[str, Any]) -> None:
    path = cache_dir() / kind / f"{key}.npz"
    try:
        with replacing(path) as temporary:
            np.savez(temporary, _seal=content_key(key, sorted(arrays)), **arrays)
    except OSError as error:
        log.info("Not cached in %s (%s). Set NORTHSEA_P2H_CACHE.", cache_dir(), error.strerror)
    prune()


def cached(kind: str, key: str, compute: Callable[[], Arrays]) -> Arrays:
    arrays = load(kind, key)
    if arrays is None:
        arrays = compute()
        store(kind, key, arrays)
    return arrays


def mark_used(path: Path) -> None:
    """Make an entry the last to be dropped."""
    with suppress(OSError):
        os.utime(path)


@dataclass(frozen=True, order=True)
class Entry:
    used_s: float
    path: Path
    size_bytes: int

    @property
    def may_be_in_use(self) -> bool:
        """Arrays are loaded at once, but a run reads other files where they lie."""
        is_arrays = self.path.suffix == ".npz" and not self.path.name.startswith(".")
        return not is_arrays and time.time() - self.used_s < _IN_USE_S

    def remove(self) -> None:
        with suppress(OSError):  # another run was quicker
            shutil.rmtree(self.path) if self.path.is_dir() else self.path.unlink()


def entries() -> list[Entry]:
    """All but the downloads, the longest unused first."""
    kinds = [kind for kind in _inside(cache_dir()) if kind.name != DOWNLOADS]
    return _measured([p for kind in kinds for p in _inside(kind) if _ENTRY_NAME.fullmatch(p.name)])


def downloads() -> list[Entry]:
    """One for each area that was fetched."""
    return _measured(_inside(cache_dir() / DOWNLOADS))


def clear(with_downloads: bool = False) -> int:
    """Delete every entry, and return the bytes that they took."""
    found = entries() + (downloads() if with_downloads else [])
    for entry in found:
        entry.remove()
    return sum(entry.size_bytes for entry in found if not entry.path.exists())


def _measured(paths: list[Path]) -> list[Entry]:
    found = []
    for path in paths:
        with suppress(OSError):  # another run has just dropped it
            files = filter(Path.is_file, path.rglob("*")) if path.is_dir() else [path]
            found.append(Entry(path.stat().st_mtime, path, sum(f.stat().st_size for f in files)))
    return sorted(found)


def prune() -> None:
    """Drop the longest unused entries until the rest fit the limit."""
    found = entries()
    excess = sum(entry.size_bytes for entry in found) - limit_bytes()
    for entry in found:
        if excess > 0 and not entry.may_be_in_use:
            entry.remove()
            excess -= entry.size_bytes


def _inside(folder: Path) -> list[Path]:
    try:
        return list(folder.iterdir())
    except OSError:
        return []


def file_stamp(path: Path) -> Stamp:
    """Changes whenever the file does."""
    status = path.stat()
    return str(path.resolve()), status.st_size, status.st_mtime_ns, status.st_ctime_ns


def file_sha256(path: Path) -> str:
    """The hash of a file, or of all files in a folder."""
    if not path.is_dir():
        return files_sha256([path])[0]
    files = [file for file in sorted(path.rglob("*")) if file.is_file()]
    lines = [
        f"{digest}  {file.relative_to(path).as_posix()}\n"
        for file, digest in zip(files, files_sha256(files), strict=True)
    ]
    return hashlib.sha256("".join(lines).encode()).hexdigest()


def files_sha256(paths: Sequence[Path]) -> list[str]:
    """The hash of each. Files that are large together are read once per change."""
    if any(path.is_dir() for path in paths):
        return [file_sha256(path) for path in paths]

    def read() -> Arrays:
        return {"sha256": read_sha256(paths)}

    found = hashed_once("sha256", [file_stamp(path) for path in paths], read)
    return [str(digest) for digest in found["sha256"]]


def read_sha256(paths: Sequence[Path]) -> list[str]:
    """The hash of each file as it is now, without the cache."""

    def read(path: Path) -> str:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    return list(parallel_map(read, paths))


def hashed_once(method: str, stamps: Sequence[Stamp], read: Callable[[], Arrays]) -> Arrays:
    """What `read` finds, kept until a file changes if the files are large together."""
    large = sum(stamp[1] for stamp in stamps) > ALWAYS_HASHED_BYTES
    return cached("hashes", content_key(method, stamps), read) if large else read()
