"""A cache that is damaged, shared, unwritable or old changes no result."""

import os
import pickle
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from bimcheck.runtime.cache import Cache
from tests.nightly_helpers import audit, contents


@pytest.mark.parametrize(
    "spoil",
    [
        lambda own, other: b"",
        lambda own, other: own[:-9],
        lambda own, other: own.replace(b"18.0", b"81.0").replace(b"457.", b"754."),
        lambda own, other: own[:100] + other[100:],
        lambda own, other: other,
    ],
    ids=["empty", "truncated", "garbled", "interleaved", "swapped"],
)
def test_damaged_entries_are_misses(job, tmp_path, cached, spoil):
    expected = cached(job).to_dict()
    entries = contents(tmp_path / "cache")
    names = list(entries)
    assert len(names) == 3
    for name, other in zip(names, names[1:] + names[:1], strict=True):
        (tmp_path / "cache" / name).write_bytes(spoil(entries[name], entries[other]))
    assert cached(job).to_dict() == expected


def test_audits_may_share_a_cache_at_the_same_time(job, tmp_path, cached):
    expected = audit(job).to_dict()
    with ThreadPoolExecutor(4) as threads:
        assert all(each.to_dict() == expected for each in threads.map(cached, [job] * 6))
    assert {path.suffix for path in (tmp_path / "cache").iterdir()} == {".entry"}


def test_a_cache_that_cannot_be_written_is_done_without(job, tmp_path):
    (tmp_path / "file").write_text("")
    for folder in ("file", "file/below"):
        assert audit(job, cache=tmp_path / folder).to_dict() == audit(job).to_dict()


class Trap:
    """An object that leaves a file behind if it is ever unpickled."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.mark.parametrize("with_checksum", [False, True])
def test_a_pickle_in_the_cache_is_never_loaded(job, tmp_path, cached, monkeypatch, with_checksum):
    planted, put = pickle.dumps(Trap(tmp_path / "loaded")), Cache.put
    with monkeypatch.context() as patch:
        patch.setattr(Cache, "put", lambda self, key, parts: put(self, key, [b"[]", planted]))
        expected = cached(job).to_dict()
    for path in () if with_checksum else (tmp_path / "cache").iterdir():
        path.write_bytes(planted)
    assert cached(job).to_dict() == expected
    assert not (tmp_path / "loaded").exists()


def test_only_our_own_old_entries_are_cleared_out(tmp_path):
    cache = Cache(tmp_path)
    cache.put("old", [b"1"])
    (tmp_path / "notes.entry").write_text("")
    for path in tmp_path.iterdir():
        os.utime(path, (time.time() - 31 * 86400,) * 2)
    cache.put("new", [b"2", b""])
    cache.tidy()
    assert (cache.get("old"), cache.get("new")) == (None, [b"2", b""])
    assert (tmp_path / "notes.entry").exists()
