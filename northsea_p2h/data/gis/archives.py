"""Zip files, unpacked into the cache."""

import os
import shutil
import tempfile
import zipfile
import zlib
from pathlib import Path, PureWindowsPath

from northsea_p2h.common.cache import cache_dir, content_key, file_stamp
from northsea_p2h.common.errors import InputError, listing

MAX_UNPACKED_GB = 4.0


def is_zip(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"


def unpacked(path: Path) -> Path:
    """The folder that holds the archive's files."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = [m for m in archive.infolist() if not m.is_dir()]
            _refuse_unsafe(path, members)
            folder = cache_dir() / "unpacked" / content_key(file_stamp(path))
            if all(_intact(folder / member.filename, member) for member in members):
                return folder
            return _extract(archive, folder)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(
            f"{path}: can't be unpacked ({error}). Get it again, or unpack it yourself."
        ) from error


def member(
    path: Path, suffixes: tuple[str, ...], name: str | None, otherwise: tuple[str, ...] = ()
) -> Path:
    """The file called `name` in an archive, or else its one file of these kinds.

    The kinds in `otherwise` count only by name, or where there are no others.
    """
    folder = unpacked(path)
    files = [file for file in sorted(folder.rglob("*")) if not file.name.startswith("._")]
    first, second = ([f for f in files if f.suffix.lower() in s] for s in (suffixes, otherwise))
    for candidates in (first, second):
        if named := [file for file in candidates if is_called(file, name)]:
            break
    chosen = named or first or second
    if len(chosen) == 1:
        return chosen[0]
    if not chosen:
        raise InputError(f"{path}: holds no {listing(suffixes)} file. Check the archive.")
    names = listing(file.relative_to(folder).as_posix() for file in chosen)
    raise InputError(f"{path}: holds several files. Choose one with `layer`: {names}.")


def is_called(file: Path, name: str | None) -> bool:
    """Whether `name` is the end of the file's path, with or without its suffix."""
    return any(f.as_posix().endswith(f"/{name}") for f in (file, file.with_suffix("")) if name)


def _refuse_unsafe(path: Path, members: list[zipfile.ZipInfo]) -> None:
    size_gb = sum(member.file_size for member in members) / 1e9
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
