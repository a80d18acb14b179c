"""A cache of compiled code is never a reason to fail."""

import pytest
from numba.core import config
from numba.core.caching import IndexDataCacheFile

from pricelearn.core.compiled import compiled


def twice(number):
    return 2 * number


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path))


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("kept_bytes", [0, 40])
def test_damaged_code_is_compiled_and_saved_again(pattern, kept_bytes, tmp_path):
    compiled(twice)(1)
    (file,) = tmp_path.rglob(pattern)
    file.write_bytes(file.read_bytes()[:kept_bytes])
    assert compiled(twice)(2) == 4
    later = compiled(twice)
    assert later(3) == 6 and later.stats.cache_hits


def test_code_that_cannot_be_saved_still_runs(monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "save", full_disk)
    assert compiled(twice)(2) == 4
