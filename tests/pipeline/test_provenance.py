import hashlib
import json

import numpy as np
from project import plan

from pricelearn.pipeline import provenance
from pricelearn.pipeline.project import commit


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def test_a_run_records_its_data_packages_config_and_results(paper):
    record = json.loads((paper.results / "provenance.json").read_text())
    stand_in = "results-quick/data/auto_loan_stand_in.csv"
    assert record["data_sha256"][stand_in] == sha256(paper.folder / stand_in)
    assert record["finished"]
    assert len(record["data_sha256"]) == 2
    assert (record["packages"]["numpy"], record["config"]["horizon"]) == (np.__version__, 1500)
    made = record["results"]["tables/regret.csv"]
    assert made["sha256"] == sha256(paper.results / "tables/regret.csv")
    assert (made["commit"] or "")[:40] == (commit() or "")[:40]


def test_touching_claims_nothing_and_leaves_stale_results_stale(project):
    before = (project.results / "provenance.json").read_bytes()
    with project.edited("config/quick.yaml", "horizon: 1500", "horizon: 1400"):
        assert "still out of date" in project.run("figure1", "--touch")
        assert (project.results / "provenance.json").read_bytes() == before
        assert "runs/synthetic/dnn/seed0.npz" in project.pending("figure1")


def test_each_result_keeps_the_commit_that_made_it(tmp_path, monkeypatch):
    planned = plan(results=str(tmp_path))
    kept, remade, replaced = files = [tmp_path / name for name in ("kept", "remade", "replaced")]

    def run(commit, made):
        monkeypatch.setattr(provenance, "commit", lambda: commit)
        record = provenance.Provenance(planned)
        monkeypatch.setattr(provenance, "commit", lambda: "checked out during the run")
        for path in made:
            path.write_text(commit)
        record.write(finished=True, made=made)

    run("first", files)
    replaced.write_text("copied from elsewhere")
    run("second", [remade])
    results = json.loads((tmp_path / "provenance.json").read_text())["results"]
    commits = {name: entry["commit"] for name, entry in results.items()}
    assert commits == {kept.name: "first", remade.name: "second"}
