"""The scenario that runs on the downloads."""

import datetime
import hashlib
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli_w

from northsea_p2h.common.cache import replacing
from northsea_p2h.common.errors import InputError
from northsea_p2h.common.text import read_text
from northsea_p2h.data.catalog import Source
from northsea_p2h.data.fetch.job import Box

_MARK = "# Written by `northsea-p2h data fetch`, which replaces it only while unedited: "


@dataclass(frozen=True)
class Arrival:
    """The checked files of one source."""

    source: Source
    files: tuple[Path, ...]
    table: str | None
    keys: Mapping[str, Any]
    warnings: tuple[str, ...] = ()

    @property
    def licence(self) -> str:
        """As the files state it, or else as the catalog does."""
        return str(self.keys.get("licence", self.source.licence))


def require_replaceable(path: Path) -> None:
    """Refuse a file that holds someone's own work."""
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Give --out the name of a .toml file.")
    if path.exists():
        first, _, body = read_text(path)[0].partition("\n")
        if first != _first_line(body):
            raise InputError(
                f"{path}: this file was edited, or not written by `data fetch`, so it is left as "
                "it is. Give another name with --out, or delete it."
            )


def write_scenario(
    path: Path, box: Box, arrivals: Sequence[Arrival], absent: Mapping[str, str]
) -> None:
    """`absent` gives the reason for each source that the scenario lacks."""
    blocks = [_comment(f"Not included: {name}, {reason}.") for name, reason in absent.items()]
    blocks.append(f"\n[grid]\nbounds = {[float(edge) for edge in box]}\n")
    tables = [arrival.table for arrival in arrivals]
    for arrival in arrivals:
        source = arrival.source
        blocks.append("\n" + _comment(f"{source.title} ({source.resolution})."))
        blocks += [_comment(f"Warning: {warning}") for warning in arrival.warnings]
        if arrival.table is None:
            blocks.append("# For studies of reuse; this scenario does not exclude them.\n")
            blocks.append("# " + tomli_w.dumps({"path": arrival.files[0].as_posix()}))
            continue
        several = arrival.table in ("wind", "bathymetry") or tables.count(arrival.table) > 1
        blocks.append(f"[[{arrival.table}]]\n" if several else f"[{arrival.table}]\n")
        paths = zip(("path", "weibull_k_path"), arrival.files, strict=False)
        keys = {key: file.as_posix() for key, file in paths} | dict(arrival.keys)
        credit = source.credit.replace("[year]", str(datetime.date.today().year))
        keys |= {"licence": arrival.licence, "credit": credit}
        blocks += [f"{key} = {_value(value)}\n" for key, value in keys.items()]
    body = "".join(blocks)
    require_replaceable(path)  # It may have been edited during a long download.
    try:
        with replacing(path) as temporary:
            temporary.write_text(f"{_first_line(body)}\n{body}", encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror}. The downloads are kept: fetch again with another --out."
        ) from error


def _first_line(body: str) -> str:
    return _MARK + hashlib.sha256(body.encode()).hexdigest()[:12]


def _comment(text: str) -> str:
    return "".join(f"# {line}\n" for line in textwrap.wrap(text, 98))


def _value(value: Any) -> str:
    """TOML on one line; tomli-w would give a filter a table of its own."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").rstrip()
