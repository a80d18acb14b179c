import os

import numpy as np
import pytest
from project import REFERENCE

from pricelearn import InputError, load, make_policy
from pricelearn.core import storage
from pricelearn.drawing.chart_files import load_chart
from pricelearn.paper.calibration.data_report import data_report
from pricelearn.paper.calibration.market import Calibration
from pricelearn.paper.theory.series import load_series
from pricelearn.simulation.runs import DETAILS, Collection, read_seeds


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "file"
    storage.write_text(path, "old")
    with pytest.raises(RuntimeError), storage.atomic(path) as scratch:
        scratch.write_text("half")
        raise RuntimeError
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o664])
def test_saving_keeps_permissions_follows_links_and_knows_home(mode, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    real, link = tmp_path / "home/policy.npz", tmp_path / "current.npz"
    make_policy("uniform", n_features=1, price_max=1).save("~/policy.npz")
    real.chmod(mode)
    link.symlink_to("home/policy.npz")
    make_policy("uniform", n_features=1, price_max=2).save(link)
    assert link.is_symlink() and real.stat().st_mode & 0o777 == mode
    assert load("~/policy.npz").price_max == 2
    assert sorted(path.name for path in tmp_path.rglob("*")) == [link.name, "home", real.name]


def test_a_private_file_is_private_while_it_is_written(tmp_path):
    (tmp_path / "file").touch(0o600)
    with storage.atomic(tmp_path / "file") as scratch:
        assert scratch.stat().st_mode & 0o077 == 0


def test_only_a_regular_file_is_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path in (tmp_path, tmp_path / "pipe", f"{tmp_path}/new/"):
        with pytest.raises(InputError, match="not a regular file"):
            storage.write_text(path, "text")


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


def test_runs_in_format_2_open_with_their_customers():
    [(_, run)] = read_seeds([REFERENCE / "format2/run.npz"], "run")
    collection = Collection.load(REFERENCE / "format2/collection.npz")
    # So short a run keeps every customer, whose regrets then add up to its total.
    assert run["details"][:, DETAILS.index("regret")].sum() == pytest.approx(run["regret"][-1])
    np.testing.assert_array_equal(collection.sample["details"][0, 0], run["details"])
    np.testing.assert_array_equal(collection.sample["features"][0], run["features"])


def test_files_in_format_1_open_whole():
    stored = REFERENCE / "format1"
    runs = Collection.gather(
        {"tdnn": read_seeds([stored / "run.npz"], "run")},
        name="a",
        title="A",
        unit="",
        exponent=1,
        policies={"tdnn": "TDNN"},
    )
    collection = Collection.load(stored / "collection.npz")
    assert runs.at("tdnn")[0] == collection.at("tdnn")[0] == pytest.approx(1236.15, abs=0.01)
    calibration = Calibration.load(stored / "calibration.npz")
    chances = calibration.market().sale_probability(calibration.contexts, 1.0)
    assert chances.mean() == pytest.approx(0.6815, abs=1e-4)
    assert "| used | 660 |" in data_report(calibration)
    assert len(load_series(read_seeds([stored / "measurement.npz"], "measurement"))) == 6


def test_a_collection_of_format_3_says_what_its_market_was_fitted_to():
    assert Collection.load(REFERENCE / "format3/collection.npz").is_stand_in


def test_a_figure_of_format_1_opens_and_a_newer_one_is_refused(tmp_path):
    chart, look = load_chart(REFERENCE / "format1/figure.csv")
    assert (len(chart.panels), look["width"], len(chart.panels[0].series[0].x)) == (4, 7.2, 400)
    (tmp_path / "figure.json").write_text('{"format_version": 2}')
    with pytest.raises(InputError, match="newer format, 2: upgrade"):
        load_chart(tmp_path / "figure.csv")
