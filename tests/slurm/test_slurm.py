import os
import re
from pathlib import Path

import pytest
from project import Project

pytestmark = pytest.mark.slurm
SWEEP = """
experiments:
  by_d: {market: synthetic, policies: [dnn], vary: {market.n_features: [1, 2]}}
"""
ON_SLURM = ["--profile", "profiles/slurm", "--slurm-status-command", "squeue"]
ON_SLURM += ["--slurm-init-seconds-before-status-checks", "5"]
BUG = """
class Policy:
    def __init__(self, n_features, price_max, seed): pass
    def price(self, X): raise ZeroDivisionError("a bug")
    def update(self, X, prices, sold): pass
"""
WITH_A_BUG = """
policies: {faulty: {use: "faulty:Policy"}}
experiments: {mixed: {market: synthetic, policies: [linear, faulty, uniform], seeds: 2}}
"""


def completed():
    record = Path(os.environ["SLURM_COMPLETED_JOBS"])
    return record.read_text().splitlines() if record.exists() else []


def test_a_bug_in_one_policy_costs_only_its_own_runs(tmp_path):
    project = Project(tmp_path)
    (project.folder / "faulty.py").write_text(BUG)
    (project.folder / "mine.yaml").write_text(WITH_A_BUG)
    options = {"cores": None, "configs": ["mine.yaml"]}
    said = project.run("experiments", *ON_SLURM, "--keep-going", **options, fails=True)
    blamed = re.findall(r"failed; its log is \S+/(\w+)/seed", said)
    assert blamed == ["faulty"] * 2 and "a bug" in said and "want of memory" not in said
    pending = {
        path for path in project.pending("experiments", configs=["mine.yaml"]) if "runs/" in path
    }
    assert pending == {f"runs/synthetic/faulty/seed{seed}.npz" for seed in range(2)}
    # One core, and the six runs' limits of two minutes added up.
    assert "TimeLimit=12 " in completed()[-1] and "ProcCnt=1 " in completed()[-1]


def test_a_cluster_gives_the_local_tables(tmp_path):
    local, cluster = Project(tmp_path / "local"), Project(tmp_path / "cluster")
    for project in (local, cluster):
        (project.folder / "mine.yaml").write_text(SWEEP)
    local.run("paper", "experiments", cores=2, configs=["mine.yaml"])
    earlier = len(completed())
    cluster.run("paper", "experiments", *ON_SLURM, cores=None, configs=["mine.yaml"])
    sweep = "tables/experiments/by_d.csv"
    assert (cluster.results / sweep).read_text() == (local.results / sweep).read_text()
    assert cluster.tables() == local.tables()
    submitted = completed()[earlier:]
    assert all("JobState=COMPLETED" in job for job in submitted)
    # Each of the 32 runs alone would be a submission, were they not grouped.
    assert 3 < len(submitted) < 15
