import os
import signal

import pytest
from project import Project

TABLES = ["claims", "regret_table", "calibration_table"]


@pytest.fixture
def ctrl_c():
    """A test run that was started in the background would pass on that Ctrl-C is to be ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def kill_after(project, targets, finished_jobs):
    """Returns the runs that Snakemake had reported as finished."""
    outputs, finished = {}, []
    with project.start(*targets, "--printshellcmds", cores=2) as process:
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


def dates(paths):
    return {path: path.stat().st_mtime_ns for path in paths}


def test_a_killed_run_keeps_its_seeds_and_a_truncated_one_is_replaced(paper, project):
    before = paper.tables()
    for run in project.results.glob("runs/synthetic/*/*.npz"):
        run.unlink()
    truncated = project.results / "runs/apples/dnn/seed1.npz"
    truncated.write_bytes(truncated.read_bytes()[:5000])
    kept = dates(kill_after(project, ["regret_table", "--forcerun", "collect"], 7))
    project.ask("--unlock")
    project.run("regret_table", "--forcerun", "collect")
    assert len(kept) >= 3 and dates(kept) == kept
    assert truncated.stat().st_size > 5000
    assert project.tables() == before


@pytest.mark.parametrize(
    ("send", "number", "news"),
    [
        (os.killpg, signal.SIGINT, "Terminating"),
        pytest.param(os.kill, signal.SIGTERM, "Will exit", marks=pytest.mark.slow),
    ],
)
def test_a_run_that_is_asked_to_stop_does_so_and_blames_no_job(send, number, news, project, ctrl_c):
    with project.start("regret_table", "--config", "seeds=12", cores=2) as process:
        next(line for line in process.stdout if "jobs done" in line)
        send(process.pid, number)
        output, _ = process.communicate(timeout=120)
    assert news in output and "A job of the rule" not in output
    assert not list(project.folder.glob(".snakemake/locks/*"))


@pytest.mark.slow
def test_killed_runs_on_two_cores_resume_to_the_tables_of_one_core(tmp_path):
    undisturbed, project, kept = Project(tmp_path / "calm"), Project(tmp_path), {}
    undisturbed.run(*TABLES, cores=1)
    for finished_jobs in (1, 8, 10, 6):
        kept |= dates(kill_after(project, TABLES, finished_jobs))
        project.ask("--unlock")
    project.run(*TABLES, cores=2)
    assert project.tables() == undisturbed.tables()
    assert len(kept) >= 15
    assert dates(kept) == kept


@pytest.mark.slow
def test_a_failure_in_a_users_own_rule_is_theirs(tmp_path):
    project = Project(tmp_path)
    with project.edited("Snakefile", new='\n\nrule mine:\n    shell:\n        "exit 3"\n'):
        output = project.run("mine", fails=True)
    assert "your own rule mine failed" in output and "exit status 3" in output
    assert "killed" not in output


@pytest.mark.slow
def test_a_job_that_ctrl_c_reached_before_snakemake_is_not_blamed(tmp_path, ctrl_c):
    project = Project(tmp_path)
    with project.edited("Snakefile", new='\n\nrule mine:\n    shell:\n        "kill -INT $$"\n'):
        output, _ = project.start("mine").communicate()
    assert "SIGINT" in output and "A job of" not in output
