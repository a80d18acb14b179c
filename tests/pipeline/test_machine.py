"""What the machine does to a run: its environment, its disks, and limits on its resources."""

import errno
import os
from types import SimpleNamespace

import nbformat
import pandas as pd
import pytest
from project import Project

from pricelearn.pipeline import build, disk
from pricelearn.pipeline.steps import notebook
from pricelearn.pipeline.workers import runner

RUN = "results-quick/runs/synthetic/dnn/seed{}.npz"
CELL = "import matplotlib.pyplot as plt\nplt.plot([1, 2])\nprint(plt.rcParams['lines.linewidth'])"


def test_a_notebook_ignores_the_users_settings_and_a_long_tmpdir(tmp_path, monkeypatch):
    deep = tmp_path / ("scratch_" * 12)
    deep.mkdir()
    (deep / "matplotlibrc").write_text("lines.linewidth: 9")
    monkeypatch.setattr("tempfile.tempdir", str(deep))
    monkeypatch.setenv("MPLBACKEND", "Agg")
    monkeypatch.setenv("MATPLOTLIBRC", str(deep))
    source, executed = tmp_path / "plot.ipynb", tmp_path / "executed.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL)]), source)
    notebook.execute(source, [], executed, str(tmp_path))
    text, picture = nbformat.read(executed, 4).cells[0].outputs
    assert text.text == "1.5\n" and "image/png" in picture.data


def with_directive(project, directive):
    return project.edited(
        "workflow/rules/paper.smk",
        '    log:\n        LOGS / "simulate',
        f'    {directive}\n    log:\n        LOGS / "simulate',
    )


def test_a_benchmark_measures_the_jobs_own_work(tmp_path):
    project = Project(tmp_path)
    with with_directive(project, 'benchmark: "bench/{market}/{policy}/{seed}.tsv"'):
        process = project.start(RUN.format(0), RUN.format(1), "--config", "horizon=60000")
        assert process.wait() == 0, process.stdout.read()
        process.stdout.close()
    measured = pd.concat(pd.read_table(path) for path in project.folder.glob("bench/*/*/*.tsv"))
    # A process that only hands the job over holds about 10 MB.
    assert len(measured) == 2 and measured["max_rss"].min() > 30


@pytest.mark.parametrize(("limits", "workers"), [({}, 4), ({"mem_mb": 2500}, 2), ({"gpu": 1}, 4)])
def test_there_are_no_more_workers_than_the_resources_allow(limits, workers):
    jobs = [SimpleNamespace(claim=lambda resource: 1000 * (resource == "mem_mb"))] * 9
    command = SimpleNamespace(local_cores=4, resource_limits=limits)
    assert build._most_at_once(jobs, command) == workers


def refuse(code):
    def write(*_, **__):
        raise OSError(code, os.strerror(code))

    return write


def test_a_job_on_a_full_disk_names_the_folder_in_one_line(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(runner, "call", refuse(errno.ENOSPC))
    assert runner.run_job(["{}", "--output", "run", str(tmp_path / "run.npz")]) == 1
    assert capsys.readouterr().err.splitlines() == [
        f"Error: cannot write to {tmp_path}: No space left on device. Finished jobs are kept."
    ]


def test_a_read_only_disk_is_told_from_a_sound_one(tmp_path, monkeypatch):
    assert disk.trouble_with(tmp_path / "not/yet/made") is None
    monkeypatch.setattr(disk, "TemporaryFile", refuse(errno.EROFS))
    assert f"{tmp_path}: Read-only file system" in disk.trouble_with(tmp_path / "not/yet/made")
