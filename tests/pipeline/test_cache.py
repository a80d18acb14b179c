"""Whatever is edited, deleted or copied, the tables are those of a fresh run."""

import json
import os
import random
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml
from project import Project, plan

from pricelearn import InputError
from pricelearn.core.storage import write_archive
from pricelearn.pipeline.cache.records import digest
from pricelearn.pipeline.steps.collect import collect_runs
from pricelearn.pipeline.steps.settings import Entrant

MARKET = """
from pathlib import Path
import numpy as np
import mypkg

class Market:
    n_features, price_max = 1, 10.0

    def __init__(self, spread):
        self.spread, self.level = spread, float(Path("level.dat").read_text())

    def contexts(self, rng, n):
        return rng.random((n, 1))

    def sale_probability(self, X, prices):
        return 1 / (1 + np.exp((prices - self.level - mypkg.SLOPE * X[:, 0]) / self.spread))
"""
POLICY = """
import warnings
import numpy as np
from .parts.share import SHARE

class Policy:
    def __init__(self, n_features, price_max, seed, fail=False):
        self.level, self.fail = SHARE * price_max, fail

    def price(self, X):
        print("chatter")
        warnings.warn("my own warning")
        if self.fail:
            raise RuntimeError("my own failure")
        return np.full(len(X), self.level)

    def update(self, X, prices, sold):
        pass
"""
# It stands in for the ablation's whole `adaptive`, whose libraries are slow to import in every job.
RANDOM = """
import numpy as np

class Policy:
    def __init__(self, n_features, price_max, seed):
        self.top, self.rng = price_max, np.random.default_rng(seed)

    def price(self, X):
        return self.rng.uniform(0, self.top, len(X))

    def update(self, X, prices, sold):
        pass
"""
TABLES = ["results-quick/tables/ablation.csv", "results-quick/tables/logs/quotes.csv"]


class Workspace(Project):
    """A user's own package, data file and log. Each edit takes a number not used before."""

    def __init__(self, folder):
        super().__init__(folder)
        log = {"path": "quotes.csv", "price": "p", "accepted": "y", "features": ["x"]}
        self.config = {
            "seeds": 1,
            "horizon": 40,
            "reference_period": 10,
            "policies": {
                "mine": {"use": "mypkg.rules.policy:Policy"},
                "adaptive": {"use": "at_random:Policy"},
            },
            "markets": {"mine": {"use": "mypkg.market:Market", "files": ["level.dat"]}},
            "logs": {"quotes": log | {"policies": ["mine"]}},
            "ablation": {"seeds": 1, "markets": ["mine"]},
        }
        self.write("mypkg/market.py", MARKET)
        self.write("mypkg/rules/policy.py", POLICY)
        self.write("at_random.py", RANDOM)
        for edit in (self.setting, self.package, self.helper, self.data_file, self.log):
            edit(0)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        # Most edits keep the size too, so Python would trust its old bytecode.
        os.utime(path, (0, 0))

    def build(self, *arguments, **options):
        self.write("mine.yaml", yaml.safe_dump(self.config))
        return self.run(*TABLES, *arguments, configs=["mine.yaml"], **options)

    def built_tables(self):
        self.build()
        paths = [(self.folder / t).with_suffix(end) for t in TABLES for end in (".csv", ".md")]
        return [path.read_text() for path in paths]

    def fresh_tables(self):
        fresh = self.folder.with_name("fresh")
        shutil.rmtree(fresh, ignore_errors=True)
        shutil.copytree(self.folder, fresh, ignore=shutil.ignore_patterns("results*", ".snakemake"))
        for bytecode in list(fresh.rglob("__pycache__")):
            shutil.rmtree(bytecode)
        original, self.folder = self.folder, fresh
        try:
            return self.built_tables()
        finally:
            self.folder = original

    def setting(self, k):
        self.config["markets"]["mine"]["settings"] = {"spread": 1 + k / 10}

    def package(self, k):
        self.write("mypkg/__init__.py", f"SLOPE = {2 + k / 10}")

    def helper(self, k):
        self.write("mypkg/rules/parts/share.py", f"SHARE = {0.5 - k / 100:.2f}")

    def data_file(self, k):
        self.write("level.dat", str(4 + k / 10))

    def log(self, k):
        x, p, luck = np.random.default_rng(k).random((3, 300))
        offers = pd.DataFrame({"x": x, "p": 1 + p, "y": 1 * (2 * p < x + luck)})
        self.write("quotes.csv", offers.to_csv(index=False))

    def title(self, k):
        self.config["logs"]["quotes"]["title"] = f"Quotes {k}"

    def calibration(self, k):
        self.config["logs"]["quotes"]["calibration"] = {"price_max": 2 + k / 10}

    def seeds(self, k):
        self.config["seeds"] = self.config["ablation"]["seeds"] = 3 - self.config["seeds"]

    def lose_records(self, k):
        shutil.rmtree(self.folder / ".snakemake", ignore_errors=True)

    def lose_results(self, k):
        files = sorted(path for path in self.results.rglob("*") if path.is_file())
        for path in random.Random(k).sample(files, len(files) // 3):
            path.unlink()

    def copy_in_old_results(self, k):
        old = self.folder.with_name("old")
        shutil.copytree(old, self.results, copy_function=shutil.copy, dirs_exist_ok=True)

    def edit_a_table(self, k):
        self.write(TABLES[k % 2], "edited")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("workspace"))
    workspace.first_output = workspace.build()
    return workspace


@pytest.fixture
def workspace(built, tmp_path):
    return built.copied_to(tmp_path)


def test_edits_that_keep_size_and_date_give_the_tables_of_a_fresh_run(workspace):
    for edit in (workspace.helper, workspace.data_file, workspace.lose_records):
        edit(1)
    assert workspace.built_tables() == workspace.fresh_tables()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("PRICELEARN_SEQUENCES", 2))))
def test_any_sequence_of_edits_gives_the_tables_of_a_fresh_run(seed, workspace, tmp_path):
    rng, w = random.Random(seed), workspace
    shutil.copytree(w.results, tmp_path / "old")
    # One edit to each table's sources a round, so that no rerun hides a missed one.
    to_market = rng.sample([w.setting, w.package, w.data_file, w.seeds], 4)
    to_log = rng.sample([w.helper, w.log, w.title, w.calibration], 4)
    mishaps = [w.lose_results, w.copy_in_old_results, w.edit_a_table, w.lose_records]
    for k, edits in enumerate(zip(to_market, to_log, rng.sample(mishaps, 4), strict=True), 1):
        for edit in [*edits, *[w.lose_records] * (rng.random() < 0.7)]:
            edit(k)
        assert w.built_tables() == w.fresh_tables(), [edit.__name__ for edit in edits]


@pytest.mark.parametrize("flags", [[], pytest.param(["--quiet", "all"], marks=pytest.mark.slow)])
def test_a_jobs_warnings_and_failure_are_shown_but_not_its_chatter(flags, workspace):
    output = workspace.first_output
    assert "my own warning" in output.partition("\nWarnings\n")[2] and "chatter" not in output
    workspace.config["policies"]["mine"]["settings"] = {"fail": True}
    output = workspace.build(*flags, fails=True)
    assert "RuntimeError: my own failure" in output and "--output" not in output
    assert not json.loads((workspace.results / "provenance.json").read_text())["finished"]


@pytest.mark.slow
def test_changes_that_the_settings_do_not_show(tmp_path):
    w = Workspace(tmp_path)
    w.config["markets"]["mine"]["files"] = []
    w.config["logs"] = {}
    w.write("mine.yaml", yaml.safe_dump(w.config))
    table, mine = w.folder / TABLES[0], {"configs": ["mine.yaml"]}
    w.run(TABLES[0], **mine)
    first = table.read_text()
    shutil.copytree(w.results, tmp_path / "old")

    # Runs that were forced after an undeclared file changed reach the table in the next run.
    w.data_file(9)
    w.run(TABLES[0], "--forcerun", "simulate", "--until", "simulate", **mine)
    w.run(TABLES[0], **mine)
    assert table.read_text() != first

    # A folder that is put back is current, whatever Snakemake remembers of its path.
    with w.edited("mine.yaml", "horizon: 40", "horizon: 50"):
        stale = w.ask(TABLES[0], "--report", "report.html", **mine)
        assert "not made with this config" in stale
        w.run(TABLES[0], **mine)
    w.copy_in_old_results(0)
    assert w.pending(TABLES[0], **mine) == set()

    # Here the job itself stands in for someone who edits a file while the run is under way.
    edit = "\nif 'workers' in __import__('sys').argv[0]: open(__file__, 'a').write(' ')\n"
    with w.edited("mypkg/__init__.py", "", edit):
        assert "__init__.py was changed during the run" in w.run(TABLES[0], fails=True, **mine)


def test_a_declared_folder_counts_through_links(tmp_path):
    for name in ("declared", "elsewhere"):
        (tmp_path / name).mkdir()
    (tmp_path / "declared/link").symlink_to("../elsewhere")
    jobs = set()
    for content in "aba":
        (tmp_path / "elsewhere/.level").write_text(content)
        planned = plan(markets={"linear": {"files": [str(tmp_path / "declared")]}})
        jobs.add(planned.runs["linear", "dnn"].digest)
    assert len(jobs) == 2


@pytest.mark.parametrize(
    ("stored", "message"),
    [
        ([("a", 0), ("b", 1)], r"seed1\.npz is not seed 1 of the settings"),
        ([("a", 0), ("a", 0)], r"seed1\.npz is not seed 1 of the settings"),
        ([("b", 0), ("b", 1)], "made with other settings or code"),
    ],
)
def test_runs_that_disagree_are_never_gathered(stored, message, tmp_path):
    for place, (market, seed) in enumerate(stored):
        header = {"settings": {"market": market, "seed": seed}}
        write_archive(tmp_path / f"seed{place}.npz", "run", header, {})
    policy = Entrant("p", "P", str(tmp_path), digest({"market": "a"}))
    comparison = replace(plan().collections["synthetic"].comparison, seeds=2, policies=[policy])
    with pytest.raises(InputError, match=message):
        collect_runs(tmp_path / "collection.npz", comparison, {})
