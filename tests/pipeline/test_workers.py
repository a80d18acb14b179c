"""A job gives the same result whichever process runs it, and whatever ran there before."""

import json
import os
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import numpy as np
import pytest
from project import plan
from project import run_job as job

from pricelearn import InputError
from pricelearn.core.storage import read_archive
from pricelearn.pipeline.cache import watch
from pricelearn.pipeline.workers import client, scratch
from pricelearn.pipeline.workers.client import delegate
from pricelearn.pipeline.workers.pool import Pool
from pricelearn.pipeline.workers.runner import call


@pytest.fixture(scope="module")
def planned():
    return plan(horizon=5000, reference_period=300, algorithm1={"first_episode": 3000})


@pytest.fixture
def scratch_folder(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("scratch")
    monkeypatch.setenv(scratch.VARIABLE, str(folder))
    return folder


@pytest.fixture
def pool(scratch_folder, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    pool = Pool(1)
    yield pool
    pool.close()


def hand_over(job, output, *inputs):
    return delegate(
        [json.dumps(job), "--input", "fit", *map(str, inputs), "--output", "run", str(output)]
    )


def regret(path):
    return read_archive(path, "run")[1]["regret"]


def regret_here(job, folder):
    call(job, {}, {"run": [folder / "here.npz"]})
    return regret(folder / "here.npz")


def test_a_worker_outlives_a_failure_and_tells_each_job_its_own(planned, pool, tmp_path, capfd):
    good, bad = job(planned), job(planned)
    bad["policy"]["settings"]["widow"] = 1
    for name in ("first.npz", "second.npz"):
        assert hand_over(bad, tmp_path / "bad.npz") == 1
        assert capfd.readouterr().err.count("unknown key 'widow'") == 1
        assert hand_over(good, tmp_path / name) == 0
        assert capfd.readouterr().err == ""
        np.testing.assert_array_equal(regret(tmp_path / name), regret_here(good, tmp_path))


def test_a_users_code_gets_a_process_of_its_own(planned, pool, tmp_path):
    mine = job(planned)
    mine["policy"]["use"] = "mine:Policy"
    assert hand_over(mine, tmp_path / "run.npz") is None


def test_a_job_is_not_run_again_if_its_connection_is_reset(monkeypatch):
    worker = Mock()
    worker.recv.side_effect = [client.ACCEPTED, ConnectionResetError]
    monkeypatch.setattr(client._socket, "socket", lambda family: worker)
    monkeypatch.setenv(client.ADDRESS, "unused")
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert delegate(["{}"]) == 1


def test_a_killed_worker_fails_its_job_alone(planned, pool, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with ThreadPoolExecutor() as threads:
        waiting = job(planned, "apples")
        status = threads.submit(hand_over, waiting, tmp_path / "run.npz", tmp_path / "pipe")
        [worker] = pool._workers
        # This returns once the job has opened its input.
        with (tmp_path / "pipe").open("w"):
            worker.kill()
            worker.wait()
    assert status.result() == 1
    assert hand_over(job(planned), tmp_path / "run.npz") is None


def test_sharing_means_and_the_oracle_changes_no_run(planned, tmp_path, monkeypatch):
    jobs = [job(planned, policy=name, seed=seed) for name in ("tdnn", "dnn") for seed in (0, 1)]
    jobs.append(job(planned, policy="tdnn"))
    jobs[-1]["policy"]["settings"]["noise_step"] = "gaussian"
    alone = [regret_here(each, tmp_path) for each in jobs]
    monkeypatch.setenv(scratch.VARIABLE, str(tmp_path))
    stored = []
    for each, expected in zip(jobs, alone, strict=True):
        np.testing.assert_array_equal(regret_here(each, tmp_path), expected)
        stored.append(len(list(tmp_path.glob("*.npy"))))
    # Each seed of TDNN had means of its own, and the later jobs found all that they needed.
    assert 1 < stored[0] < stored[1] == stored[-1]


def test_other_scales_share_no_means_with_the_papers(planned, tmp_path, monkeypatch):
    other = job(planned, policy="dnn")
    other["policy"]["settings"]["scale_factor"] = 2
    alone = regret_here(other, tmp_path)
    monkeypatch.setenv(scratch.VARIABLE, str(tmp_path))
    assert regret_here(job(planned, policy="dnn"), tmp_path)[-1] != alone[-1]
    np.testing.assert_array_equal(regret_here(other, tmp_path), alone)


def test_an_edit_during_the_run_discards_the_result(scratch_folder, tmp_path):
    data, result = tmp_path / "data.csv", tmp_path / "result"
    data.write_text("1")
    watch.watch(data)
    result.touch()
    watch.check_unedited([result])
    data.write_text("22")
    with pytest.raises(InputError, match=r"data\.csv was changed during the run"):
        watch.check_unedited([result])
    assert not result.exists()
