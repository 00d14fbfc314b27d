import hashlib
import json
import os

import numpy as np

from northsea_p2h.common import cache
from northsea_p2h.common.cache import files_sha256

ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180-2, B.1


def test_many_small_files_are_hashed_once_per_change(tmp_path, empty_cache, monkeypatch):
    paths = [tmp_path / f"day-{day}.nc" for day in range(3)]
    for path, content in zip(paths, (b"abc", bytes(11_000_000), bytes(11_000_000)), strict=True):
        path.write_bytes(content)
    first = files_sha256(paths)
    assert first[0] == ABC
    with monkeypatch.context() as unreadable:
        unreadable.delattr(hashlib, "file_digest")
        assert files_sha256(paths) == first
    paths[2].write_bytes(b"abc")
    paths[0].write_bytes(bytes(11_000_000))
    assert files_sha256(paths) == [first[1], first[1], ABC]


def test_the_longest_unused_entries_go_first_and_downloads_stay(empty_cache, monkeypatch, cli):
    others = [empty_cache / "downloads" / "box" / "depth.nc", empty_cache / "mine" / "notes.npz"]
    for path in others:
        path.parent.mkdir(parents=True)
        path.write_bytes(bytes(500_000))
    monkeypatch.setenv("NORTHSEA_P2H_CACHE_GB", "0.00035")
    keys = [cache.content_key(number) for number in range(4)]
    for age, key in enumerate(keys[:3]):
        cache.store("maps", key, {"values": np.zeros(100_000, np.uint8)})
        os.utime(empty_cache / "maps" / f"{key}.npz", (age, age))
    assert cache.load("maps", keys[0])
    cache.store("maps", keys[3], {"values": np.zeros(100_000, np.uint8)})
    assert [bool(cache.load("maps", key)) for key in keys] == [True, False, True, True]

    kinds = json.loads(cli("cache", "--json").out)["kinds"]
    assert kinds["maps"]["entries"] == 3 and kinds["downloads"]["size_mb"] == 0.5
    assert "Deleted 0.3 MB" in cli("cache", "--clear").err and all(p.exists() for p in others)
    cli("cache", "--clear", "--downloads")
    assert [path.exists() for path in others] == [False, True]
