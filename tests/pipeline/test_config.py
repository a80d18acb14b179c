import re
from datetime import date

import pytest
import yaml
from project import ROOT, plan

from pricelearn import InputError
from pricelearn.pipeline.config.logs import LogEntry

LOG = {"path": "a.csv", "price": "p", "accepted": "y", "features": ["x"]}


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"seed": 3}, "unknown key 'seed' .did you mean 'seeds'"),
        ({"policies": {"abe": {"title": "DNN"}}}, "two entries have the title 'DNN'"),
        ({"logs": {"a": LOG | {"features": [False]}}}, "features.0.*unquoted No.*put it in quotes"),
        ({"logs": {"a": LOG | {"price": True}}}, "a.price.*unquoted Yes.*put it in quotes"),
        ({"logs": {"a": LOG | {"price": date(2026, 1, 1)}}}, "a.price.*put it in quotes"),
        ({"markets": {"linear": {"files": ["gone.csv"]}}}, "linear.files: .*no file.* gone.csv"),
        ({"tournament": {"left_out": ["abee"]}}, "tournament.left_out: .*'abee'.*'abe'"),
        ({"seeds": 0}, "seeds: Input should be greater"),
        ({"horizon": 1000}, "reference_period must be below horizon"),
        ({"loans": "nowhere.csv"}, "no file nowhere.csv"),
        ({"algorithm1": {"kernel_cut": 2}}, "algorithm1: kernel_cut"),
        ({"policies": {"dnn": {"settings": {"scale": 2}}}}, "policies.dnn.settings: unknown key"),
        ({"policies": {"tdn": {}}}, "unknown policy 'tdn'"),
        ({"policies": {"mine": {"use": "absent:Mine"}}}, "cannot import the policy 'absent:Mine'"),
        ({"markets": {"synthetic": {"settings": {"price_max": -1}}}}, "synthetic.*price_max"),
        ({"markets": {"apples": {"algorithm1": {"widow": 1}}}}, "markets.apples.algorithm1"),
        ({"markets": {"apples": {"calibration": {"clusters": 0}}}}, "apples.calibration.clusters"),
    ],
)
def test_a_bad_config_names_the_key(overrides, message):
    with pytest.raises(InputError, match=message):
        plan(**overrides)


def test_conda_file_agrees_with_the_hashed_lock():
    lock = (ROOT / "envs/requirements.lock").read_text()
    conda = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())
    assert conda["dependencies"][-1]["pip"] == re.findall(
        r"^(\w.*) \\\n +--hash", lock, re.MULTILINE
    )
    assert "://" not in lock


def test_a_limit_that_is_a_number_in_quotes_is_still_a_number():
    entry = LogEntry(**LOG, price_floor="12.5", price_cap="list price")
    assert (entry.price_floor, entry.columns) == (12.5, ["list price"])
