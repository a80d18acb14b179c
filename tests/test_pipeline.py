import os

import nbformat
import pandas as pd
import pytest
from project import Project

from pricelearn.offers.stand_in import make_stand_in
from pricelearn.storage import read_archive


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("paper"))
    project.run()
    return project


def runs(outputs):
    return {path for path in outputs if path.startswith("runs/")}


def test_the_whole_graph_gives_every_output(project):
    for number in range(1, 6):
        assert (project.results / f"figures/figure{number}.pdf").read_bytes().startswith(b"%PDF")
    regret = pd.read_csv(project.results / "tables/regret.csv")
    assert list(regret)[:6] == [
        "experiment",
        "policy",
        "seeds",
        "horizon",
        "regret_mean",
        "regret_se",
    ]
    assert len(regret) == 12
    assert (regret["regret_mean"] > 0).all()
    assert (
        regret["market"].str.contains("stand-in") == (regret["experiment"] == "auto_loan")
    ).all()
    for name in ("method", "synthetic", "calibration"):
        cells = nbformat.read(project.results / f"notebooks/{name}.ipynb", 4).cells
        assert all(cell.outputs for cell in cells if cell.cell_type == "code")


def test_settings_are_stored_with_each_run(project):
    header, _ = read_archive(project.results / "runs/synthetic/tdnn/seed1.npz", "run")
    assert header["settings"]["seed"] == 1
    assert header["settings"]["policy"]["settings"]["window"] == 1


def test_a_second_run_does_nothing(project):
    def written():
        return {path: path.stat().st_mtime_ns for path in project.results.rglob("*")}

    before = written()
    assert "Nothing to be done" in project.run()
    assert written() == before


def test_plotting_code_redraws_and_simulates_nothing(project):
    with project.edited("src/pricelearn/reporting/style.py"):
        pending = project.pending()
    assert "figures/figure1.png" in pending
    assert {path.split("/")[0] for path in pending} <= {"figures", "notebooks"}


@pytest.mark.parametrize(
    "edit",
    [
        ("src/pricelearn/policies/tdnn.py",),
        ("config/config.yaml", "scale_ratio: 2.0", "scale_ratio: 3"),
    ],
)
def test_a_policys_code_or_settings_rerun_that_policy_alone(project, edit):
    with project.edited(*edit):
        pending = runs(project.pending())
    assert len(pending) == 6
    assert all("/tdnn/" in path for path in pending)


def test_more_seeds_run_only_the_new_ones(project):
    pending = runs(project.pending("--config", "seeds=3"))
    assert len(pending) == 12
    assert all(path.endswith("seed2.npz") for path in pending)


def test_a_figure_can_be_asked_for_alone(project):
    pending = project.pending("figure3", "--forceall")
    assert "figures/figure3.pdf" in pending
    assert not runs(pending)


def test_a_misspelt_key_stops_at_once(project):
    output = project.run("--config", "sedes=3", fails=True)
    assert "unknown key 'sedes'" in output
    assert "Traceback" not in output


def test_the_costly_rate_limit_is_off_unless_asked_for(project):
    spy = """include: "Snakefile"
onsuccess:
    print("limit:", workflow.scheduler.job_rate_limiter)
"""
    (project.folder / "spy.smk").write_text(spy)
    command = ["table1", "--force", "--snakefile", "spy.smk"]
    assert "limit: None" in project.run(*command)
    assert "limit: <" in project.run(*command, "--max-jobs-per-timespan", "5/1s")


def test_the_report_has_captions(project):
    project.run("--report", "report.html")
    assert "Cumulative expected regret" in (project.folder / "report.html").read_text()


def test_a_real_loan_file_replaces_the_stand_in_and_its_label(project):
    path = project.folder / "prêts {2004} 'a' $HOME.csv"
    make_stand_in(3000, 5).to_csv(path, index=False)
    config = ["--config", f"loans={path}"]
    assert {run.split("/")[1] for run in runs(project.pending(*config))} == {"auto_loan"}
    project.run("claims", "calibration_table", *config)
    for name in ("claims.md", "tables/calibration.md"):
        assert "stand-in" not in (project.results / name).read_text()
    assert "calibrations/auto_loan.npz" in project.pending()
    make_stand_in(3000, 6).to_csv(path, index=False)
    os.utime(path, (0, 0))
    assert "calibrations/auto_loan.npz" in project.pending(*config)
