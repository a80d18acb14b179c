import json
import os
import site
import subprocess
import sys
import venv

import pytest
from project import ROOT

from pricelearn import InputError
from pricelearn.__main__ import init
from pricelearn.project import commit


def run(*command, **options):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def build_wheel(folder):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def check_project(environment, folder):
    python = environment / "bin/python"
    home = run(python, "-c", "import pricelearn; print(*pricelearn.__path__)", cwd=environment)
    assert home.startswith(str(environment))
    assert "py.typed" in os.listdir(home)  # noqa: PTH208
    run(environment / "bin/pricelearn", "init", folder)
    run(python, "-m", "snakemake", "--cores", "2", "--configfile", "config/quick.yaml", cwd=folder)
    results = folder / "results-quick"
    assert (results / "figures/figure5.pdf").exists()
    assert (results / "notebooks/method.ipynb").exists()
    recorded = json.loads((results / "provenance.json").read_text())["commit"]
    assert (recorded or "")[:40] == (commit() or "")[:40]


def test_the_wheel_makes_the_paper_in_a_path_with_a_space(tmp_path):
    """The dependencies are borrowed from this environment; `make test-install` fetches them."""
    environment = tmp_path / "an env"
    venv.create(environment, with_pip=True)
    run(environment / "bin/python", "-m", "pip", "install", "--no-deps", build_wheel(tmp_path))
    libraries = next(environment.glob("lib/*/site-packages"))
    (libraries / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    check_project(environment, tmp_path / "my paper")


@pytest.mark.install
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_fresh_environment(source, tmp_path):
    environment = tmp_path / "an env"
    venv.create(environment, with_pip=True)
    package = build_wheel(tmp_path) if source == "wheel" else f"git+{ROOT.as_uri()}"
    run(environment / "bin/python", "-m", "pip", "install", package)
    check_project(environment, tmp_path / "my paper")


def test_init_overwrites_no_edit(tmp_path):
    init(tmp_path)
    init(tmp_path)
    (tmp_path / "config/config.yaml").write_text("mine")
    (tmp_path / "Snakefile").unlink()
    with pytest.raises(InputError, match=r"config\.yaml exists and differs"):
        init(tmp_path)
    assert (tmp_path / "config/config.yaml").read_text() == "mine"
    assert not (tmp_path / "Snakefile").exists()
