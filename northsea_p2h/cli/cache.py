"""The command `cache`."""

from collections import defaultdict
from typing import Annotated

import typer

from northsea_p2h.cli import options
from northsea_p2h.common.errors import InputError


def cache(
    clear: Annotated[bool, typer.Option("--clear", help="Delete all but the downloads.")] = False,
    downloads: Annotated[
        bool,
        typer.Option("--downloads", help="With --clear, also those, which scenarios may name."),
    ] = False,
    as_json: options.JsonOption = False,
) -> None:
    """Show what is kept on disk to make runs faster, or clear it."""
    from northsea_p2h.common import cache as disk

    if downloads and not clear:
        raise InputError("--downloads says what --clear deletes. Give both, or neither.")
    folder, limit_gb = disk.cache_dir(), disk.limit_bytes() / 1e9
    if clear:
        typer.echo(f"Deleted {disk.clear(downloads) / 1e6:,.1f} MB.", err=True)
    sizes_mb = defaultdict(list)
    for entry in [*disk.entries(), *disk.downloads()]:
        sizes_mb[entry.path.parent.name].append(entry.size_bytes / 1e6)
    rows = [(kind, len(sizes), sum(sizes)) for kind, sizes in sorted(sizes_mb.items())]
    if as_json:
        kinds = {kind: {"entries": count, "size_mb": size_mb} for kind, count, size_mb in rows}
        options.print_json({"folder": str(folder), "limit_gb": limit_gb, "kinds": kinds})
        return
    typer.echo(f"{folder} holds {sum(row[2] for row in rows):,.1f} MB.")
    if rows:
        options.print_table(("kind", "entries", "MB"), rows)
    typer.echo(
        f"Beyond {limit_gb:g} GB (NORTHSEA_P2H_CACHE_GB), the longest unused entries are dropped. "
        "Downloads don't count, and stay."
    )
