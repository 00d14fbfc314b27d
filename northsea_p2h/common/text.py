"""Text, TOML and JSON files, in whatever encoding an editor saved them."""

import codecs
import json
import os
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from northsea_p2h.common.errors import InputError, suggest

_STRAY = "[\udc80-\udcff]"
"""What `surrogateescape` makes of a byte that is not UTF-8."""


def require_file(path: Path) -> Path:
    if not path.exists():
        siblings = [p.name for p in path.parent.iterdir()] if path.parent.is_dir() else []
        hint = suggest(path.name, siblings)
        raise InputError(
            f"{path}: no such file. "
            + (hint if hint.startswith("Did") else "Check the path.")
            + " Paths in a scenario are relative to the scenario file."
        )
    if not os.access(path, os.R_OK):
        raise unreadable(path, "Permission denied")
    return path


def unreadable(path: object, cause: object) -> InputError:
    return InputError(f"{path}: {cause}. Give a file that you can read.")


@contextmanager
def reading_inputs() -> Iterator[None]:
    """Blame a fault of the system on the input that has it, and not on the output folder."""
    try:
        yield
    except OSError as error:
        raise unreadable(error.filename or "An input file", error.strerror or error) from error


def decode(raw: bytes) -> tuple[str, str]:
    """The text and its encoding: by its mark, else UTF-16 or UTF-8 if valid, else Windows-1252."""
    marks = (
        ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
        ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    )
    candidates = [encoding for mark, encoding in marks if raw.startswith(mark)]
    if raw[:200].count(0) > len(raw[:200]) // 4:
        candidates.append(
            "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
        )
    for encoding in (*candidates, "utf-8"):
        try:
            return raw.decode(encoding).lstrip("\ufeff"), encoding
        except UnicodeDecodeError:
            continue
    if not is_mostly_utf8(raw):
        return _western(raw), "cp1252"
    text = raw.decode("utf-8-sig", "surrogateescape")
    mended = re.sub(_STRAY, lambda byte: _western(byte[0].encode("utf-8", "surrogateescape")), text)
    return mended, "utf-8 mixed with cp1252"


def is_mostly_utf8(raw: bytes) -> bool:
    """A pasted word or a character that was cut in half doesn't change a file's encoding."""
    letters = re.sub(r"[\0-\x7f]+", "", raw.decode("utf-8", "surrogateescape"))
    return 2 * len(re.findall(_STRAY, letters)) <= len(letters)


def _western(raw: bytes) -> str:
    try:
        return raw.decode("cp1252")
    except UnicodeDecodeError:  # five bytes have no meaning there
        return raw.decode("latin-1")


def read_text(path: Path) -> tuple[str, str]:
    """The file's text with plain line ends, and its encoding."""
    try:
        text, encoding = decode(require_file(path).read_bytes())
    except OSError as error:
        raise unreadable(path, error.strerror) from error
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0"), encoding


def to_json(document: Any) -> str:
    """Strict JSON, with null for NaN. numpy's arrays and numbers become plain ones."""
    text = json.dumps(document, default=lambda v: v.tolist() if hasattr(v, "tolist") else str(v))
    return json.dumps(json.loads(text, parse_constant=lambda _: None), indent=2)


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)[0].replace("\xa0", " ")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path}: not valid TOML: {error}. Text needs straight quotes, numbers need a decimal "
            "point, and Windows paths need forward slashes or 'single quotes'."
        ) from error


def write_json(document: Any, path: Path) -> None:
    path.write_text(to_json(document) + "\n", encoding="utf-8")
