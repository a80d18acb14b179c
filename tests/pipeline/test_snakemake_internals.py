"""Whatever changes inside Snakemake, no stale result passes for current."""

import asyncio
import re
import tomllib
from types import SimpleNamespace

import pytest
from project import ROOT

from pricelearn.pipeline import snakemake_internals as internals

# To pricelearn, this is a Snakemake that chooses its jobs by some other method.
BYPASS = """from snakemake.dag import DAG
original = DAG.update_needrun
include: "Snakefile"
DAG.update_needrun = original
"""


def test_a_run_stops_if_its_results_were_never_judged(project):
    (project.folder / "bypass.smk").write_text(BYPASS)
    output = project.run("table1", "--snakefile", "bypass.smk", fails=True)
    assert "does not work as pricelearn expects" in output and "Traceback" not in output


def test_a_missing_internal_is_named(monkeypatch):
    monkeypatch.setattr(internals, "_original", lambda *name: None)
    with pytest.raises(SystemExit, match=r"no coroutine DAG\.update_needrun.*pip install"):
        internals.force_before_choosing(list)


@pytest.mark.parametrize(
    ("members", "cause"),
    [({}, "has no forcefiles"), ({"forcefiles": set()}, "did not choose a job that was forced")],
)
def test_an_internal_that_works_otherwise_is_named(members, cause, monkeypatch):
    DAG = internals._find("snakemake.dag", "DAG")

    async def choose_nothing(dag):
        pass

    monkeypatch.setattr(internals, "_original", lambda *name: choose_nothing)
    monkeypatch.setattr(DAG, "update_needrun", choose_nothing)
    stale = SimpleNamespace(output=["stale.npz"])
    dag = SimpleNamespace(jobs=[stale], needrun=lambda job: False, finished=None, **members)
    internals.force_before_choosing(lambda graph: graph.jobs())
    with pytest.raises(SystemExit, match=cause):
        asyncio.run(DAG.update_needrun(dag))


def test_the_versions_that_are_advised_are_those_that_ci_tries():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    oldest = re.search(r"OLDEST_SNAKEMAKE := (\S+)\.0", (ROOT / "Makefile").read_text())[1]
    assert f"snakemake>={oldest},<10" in project["dependencies"]
    locked = re.search(r"\nsnakemake==9\.(\d+)", (ROOT / "envs/requirements.lock").read_text())[1]
    assert f">={oldest},<9.{int(locked) + 1}" == internals.TRIED
