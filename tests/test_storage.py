import numpy as np
import pytest

from pricelearn import InputError, storage


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "file"
    storage.write_text(path, "old")
    with pytest.raises(RuntimeError), storage.atomic(path) as scratch:
        scratch.write_text("half")
        raise RuntimeError
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_damage_anywhere_is_named_or_harmless(tmp_path):
    path = tmp_path / "seed3.npz"
    storage.write_archive(path, "run", {"seed": 3}, {"values": np.arange(9.0)})
    whole = path.read_bytes()
    for place in range(len(whole)):
        path.write_bytes(whole[:place])
        with pytest.raises(InputError, match=r"seed3\.npz is damaged"):
            storage.read_archive(path, "run")
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x41]) + whole[place + 1 :])
        try:
            header, arrays = storage.read_archive(path, "run")
        except InputError as error:
            assert "seed3.npz" in str(error)
        else:
            assert (header, arrays["values"].tolist()) == ({"seed": 3}, list(range(9)))


def test_other_kinds_and_newer_versions_are_refused(tmp_path, monkeypatch):
    path = tmp_path / "file"
    with monkeypatch.context() as patch:
        patch.setitem(storage.FORMAT_VERSIONS, "run", 99)
        storage.write_archive(path, "run", {}, {})
    with pytest.raises(InputError, match="holds a run, not a policy"):
        storage.read_archive(path, "policy")
    with pytest.raises(InputError, match="format version 99"):
        storage.read_archive(path, "run")
