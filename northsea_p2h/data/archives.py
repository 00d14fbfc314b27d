"""Zip files, unpacked into the cache."""

import os
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path, PurePath, PurePosixPath, PureWindowsPath

from northsea_p2h.common.cache import cache_dir, content_key, file_stamp
from northsea_p2h.common.errors import InputError, listing
from northsea_p2h.common.notes import Notes

MAX_UNPACKED_GB = 4.0
_DEEPEST_NESTING = 3
_COUNTER = re.compile(r"(?<![\dvV])\d{1,3}(?!\d)")
"""Neither a year nor a version."""


def is_zip(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"


def unpacked(path: Path, taken_bytes: int = 0) -> Path:
    """The folder that holds the archive's files. `taken_bytes` count toward the limit on size."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = [m for m in archive.infolist() if not m.is_dir()]
            _refuse_unsafe(path, members, taken_bytes)
            folder = cache_dir() / "unpacked" / content_key(file_stamp(path))
            if not all(_intact(folder / member.filename, member) for member in members):
                return _extract(archive, folder)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(
            f"{path}: can't be unpacked ({error}). Get it again, or unpack it yourself."
        ) from error
    with suppress(OSError):  # the cache drops what was used longest ago
        os.utime(folder)
    return folder


def member(path: Path, suffixes: tuple[str, ...], name: str | None) -> Path:
    """The file called `name` in an archive, or else its one file of these kinds."""
    files = _candidates(path, name, (suffixes,))
    if len(files) > 1:
        raise _several(path, files)
    return next(iter(files.values()))


def parts(path: Path, name: str | None, notes: Notes, *kinds: tuple[str, ...]) -> list[Path]:
    """As `member`, but files whose names differ only in a counter are one layer in parts.

    Each of `kinds` counts only by name, or where there is none of those before it.
    """
    files = _candidates(path, name, kinds)
    if len(files) > 1:
        stems = {_COUNTER.sub("", inner.name) for inner in files}
        counters = {int(n) for inner in files for n in _COUNTER.findall(inner.as_posix())}
        is_counted = len({_COUNTER.sub("", inner.as_posix()) for inner in files}) == 1
        is_counted &= any(counters >= set(range(n, n + len(files))) for n in (0, 1))
        # Under one name in several folders, they may be versions as well as parts.
        if len(stems) > 1 or not (is_counted or len({inner.name for inner in files}) == 1):
            raise _several(path, files)
        text = f"{len(files)} files are read as one layer: {listing(files, 6)}."
        if is_counted:
            notes.remark(text)
        else:
            notes.warn(f"{text} If they are versions of it, choose one with `layer`.")
    return list(files.values())


def _candidates(
    path: Path, name: str | None, kinds: tuple[tuple[str, ...], ...]
) -> dict[PurePosixPath, Path]:
    """By their path in the archive. Zips in it are opened while nothing better has been found."""
    files: dict[PurePosixPath, Path] = {}
    closed, taken_bytes = {PurePosixPath(): path}, 0
    for _ in range(_DEEPEST_NESTING):
        for inner, archive in closed.items():
            folder = unpacked(archive, taken_bytes)
            found = [f for f in sorted(folder.rglob("*")) if not f.name.startswith("._")]
            files |= {inner / file.relative_to(folder).as_posix(): file for file in found}
            taken_bytes += sum(file.stat().st_size for file in found)
        groups = [{i: f for i, f in files.items() if i.suffix.lower() in kind} for kind in kinds]
        named = [{i: f for i, f in group.items() if is_called(i, name)} for group in groups]
        closed = {i: f for i, f in files.items() if i.suffix.lower() in (".zip", ".kmz")}
        files = {inner: file for inner, file in files.items() if inner not in closed}
        if any(named) or (groups[0] and not name):
            break
    if not any(groups):
        raise InputError(f"{path}: holds no {listing(kinds[0])} file. Check the archive.")
    return next(filter(None, (*named, *groups)))


def _several(path: Path, files: Iterable[PurePosixPath]) -> InputError:
    return InputError(
        f"{path}: holds several files. Unpack it, or in a scenario choose one with `layer`: "
        f"{listing(files)}."
    )


def is_called(file: PurePath, name: str | None) -> bool:
    """Whether `name` is the end of the file's path, with or without its suffix."""
    return any(
        f"/{f.as_posix()}".endswith(f"/{name}") for f in (file, file.with_suffix("")) if name
    )


def _refuse_unsafe(path: Path, members: list[zipfile.ZipInfo], taken_bytes: int) -> None:
    size_gb = (taken_bytes + sum(member.file_size for member in members)) / 1e9
    try:
        limit_gb = float(os.environ.get("NORTHSEA_P2H_MAX_UNZIP_GB") or MAX_UNPACKED_GB)
    except ValueError:
        raise InputError("NORTHSEA_P2H_MAX_UNZIP_GB is no number. Write it like 8.") from None
    if size_gb > limit_gb:
        raise InputError(
            f"{path}: unpacks to {size_gb:.3g} GB, over the limit of {limit_gb:g} GB. If you trust "
            "it, unpack it yourself or raise NORTHSEA_P2H_MAX_UNZIP_GB."
        )
    for entry in members:
        name = PureWindowsPath(entry.filename)  # splits on both kinds of slash
        if name.anchor or ".." in name.parts:
            raise InputError(
                f"{path}: '{entry.filename}' would unpack outside its folder. Use another archive."
            )


def _intact(file: Path, member: zipfile.ZipInfo) -> bool:
    if not file.is_file() or file.stat().st_size != member.file_size:
        return False
    checksum = 0
    with file.open("rb") as stream:
        while block := stream.read(1 << 22):
            checksum = zlib.crc32(block, checksum)
    return checksum == member.CRC


def _extract(archive: zipfile.ZipFile, folder: Path) -> Path:
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(dir=folder.parent))
    except OSError:  # the cache is read-only
        scratch = Path(tempfile.mkdtemp(prefix="northsea-p2h-"))
    try:
        archive.extractall(scratch)
    except BaseException:
        shutil.rmtree(scratch, ignore_errors=True)
        raise
    try:
        shutil.rmtree(folder, ignore_errors=True)
        return scratch.rename(folder)
    except OSError:
        return scratch
