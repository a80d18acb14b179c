import hashlib
import json
import os
import signal

import numpy as np
import pytest
from project import Project

TABLES = ["claims", "regret_table", "calibration_table"]


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("undisturbed"))
    project.run(*TABLES, cores=1)
    return project


def kill_after(project, finished_jobs):
    """Returns the runs that Snakemake had reported as finished."""
    outputs, finished = {}, []
    with project.start(*TABLES, "--printshellcmds") as process:
        for line in process.stdout:
            key, _, value = line.strip().partition(": ")
            if key == "output":
                output = value
            elif key == "jobid":
                outputs[value] = output
            elif key == "Finished jobid":
                finished.append(outputs[value.split()[0]])
            elif key.startswith("Select jobs") and len(finished) >= finished_jobs:
                os.killpg(process.pid, signal.SIGKILL)
                break
    assert process.returncode == -signal.SIGKILL
    return [project.folder / path for path in finished if "/runs/" in path]


def test_killed_runs_on_two_cores_resume_to_the_tables_of_one_core(undisturbed, tmp_path):
    project, kept = Project(tmp_path), {}
    for finished_jobs in (1, 8, 10, 6):
        kept |= {path: path.stat().st_mtime_ns for path in kill_after(project, finished_jobs)}
        project.run("--unlock")
    project.run(*TABLES)
    assert project.tables() == undisturbed.tables()
    assert len(kept) >= 15
    assert {path: path.stat().st_mtime_ns for path in kept} == kept


def test_a_truncated_run_is_replaced(undisturbed):
    before = undisturbed.tables()
    run = undisturbed.results / "runs/apples/dnn/seed1.npz"
    run.write_bytes(run.read_bytes()[:5000])
    undisturbed.run(*TABLES)
    assert run.stat().st_size > 5000
    assert undisturbed.tables() == before


def test_provenance(undisturbed):
    record = json.loads((undisturbed.results / "provenance.json").read_text())
    stand_in = "results-quick/data/auto_loan_stand_in.csv"
    digest = hashlib.sha256((undisturbed.folder / stand_in).read_bytes()).hexdigest()
    assert record["data_sha256"][stand_in] == digest
    assert record["finished"]
    assert len(record["data_sha256"]) == 2
    assert (record["packages"]["numpy"], record["config"]["horizon"]) == (np.__version__, 1500)
