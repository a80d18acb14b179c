import os
from pathlib import Path

import pytest
from project import Project

pytestmark = pytest.mark.slurm


def test_a_cluster_gives_the_local_tables(tmp_path):
    local, cluster = Project(tmp_path / "local"), Project(tmp_path / "cluster")
    local.run(cores=2)
    cluster.run(
        *["--profile", "profiles/slurm", "--slurm-no-account", "--slurm-status-command", "squeue"],
        *["--slurm-init-seconds-before-status-checks", "5"],
        cores=2,
    )
    assert cluster.tables() == local.tables()
    submitted = Path(os.environ["SLURM_COMPLETED_JOBS"]).read_text().splitlines()
    assert all("JobState=COMPLETED" in job for job in submitted)
    # Each of the 28 runs alone would be a submission, were they not grouped.
    assert 3 < len(submitted) < 15
