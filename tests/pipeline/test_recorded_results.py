"""The paper's tables against those that commit 906bac0 wrote."""

import pandas as pd
import pytest
from project import REFERENCE, Project

TABLES = ["regret", "calibration", "claims", "table1"]


def assert_as_recorded(results, size):
    for name in TABLES:
        recorded = pd.read_csv(REFERENCE / f"results-906bac0/{size}/{name}.csv")
        made = pd.read_csv(results / f"tables/{name}.csv")
        pd.testing.assert_frame_equal(made[recorded.columns], recorded, rtol=1e-6, atol=1e-12)


def test_at_toy_size(paper):
    assert_as_recorded(paper.results, "quick")


@pytest.mark.slow
def test_at_full_size(tmp_path):
    project = Project(tmp_path)
    project.run(*(f"results/tables/{name}.csv" for name in TABLES), quick=False, cores=2)
    assert_as_recorded(project.folder / "results", "full")
