import os
from pathlib import Path

import pytest
from project import Project

pytestmark = pytest.mark.slurm
SWEEP = """
experiments:
  by_d: {market: synthetic, policies: [dnn], vary: {market.n_features: [1, 2]}}
"""


def test_a_cluster_gives_the_local_tables(tmp_path):
    local, cluster = Project(tmp_path / "local"), Project(tmp_path / "cluster")
    for project in (local, cluster):
        (project.folder / "mine.yaml").write_text(SWEEP)
    local.run("paper", "experiments", cores=2, configs=["mine.yaml"])
    cluster.run(
        *["paper", "experiments"],
        *["--profile", "profiles/slurm", "--slurm-no-account", "--slurm-status-command", "squeue"],
        *["--slurm-init-seconds-before-status-checks", "5"],
        cores=2,
        configs=["mine.yaml"],
    )
    sweep = "tables/experiments/by_d.csv"
    assert (cluster.results / sweep).read_text() == (local.results / sweep).read_text()
    assert cluster.tables() == local.tables()
    submitted = Path(os.environ["SLURM_COMPLETED_JOBS"]).read_text().splitlines()
    assert all("JobState=COMPLETED" in job for job in submitted)
    # Each of the 32 runs alone would be a submission, were they not grouped.
    assert 3 < len(submitted) < 15
