import os
import subprocess
import sys
from pathlib import Path

import pytest

from pricelearn.pipeline.cache.bytecode import drop_stale_bytecode


@pytest.fixture
def module(tmp_path):
    """A module that was imported, and then edited with its size and date kept."""
    path = tmp_path / "mine.py"
    write(path, 1)
    assert imported(path) == 1
    write(path, 2)
    assert imported(path) == 1
    return path


def write(path, value):
    path.write_text(f"VALUE = {value}")
    os.utime(path, (0, 0))


def imported(path):
    command = [sys.executable, "-c", "import mine; print(mine.VALUE)"]
    return int(subprocess.check_output(command, cwd=path.parent))


def test_stale_bytecode_is_dropped_and_current_bytecode_is_kept(module):
    drop_stale_bytecode(module)
    assert imported(module) == 2
    drop_stale_bytecode(module)
    assert list(module.parent.glob("__pycache__/mine.*"))


def test_stale_bytecode_that_cannot_be_deleted_stops_the_run(module, monkeypatch):
    def refuse(path):
        raise PermissionError

    monkeypatch.setattr(Path, "unlink", refuse)
    with pytest.raises(SystemExit, match=r"holds an older mine\.py"):
        drop_stale_bytecode(module)
    write(module, 1)
    drop_stale_bytecode(module)
