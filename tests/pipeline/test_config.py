import re
from datetime import date

import pytest
import yaml
from project import ROOT, plan

from pricelearn import InputError
from pricelearn.pipeline.config.logs import LogEntry

LOG = {"path": "a.csv", "price": "p", "accepted": "y", "features": ["x"]}


def sweep(seeds=1, **vary):
    experiment = {"market": "synthetic", "policies": ["dnn"], "seeds": seeds, "vary": vary}
    return {"experiments": {"big": experiment}}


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
        ({"seeds": 10**7}, "seeds: .*less than or equal to 100000 "),
        ({"tournament": {"seeds": 10**7}}, "tournament.seeds: .*equal to 100000 "),
        ({"horizon": 10**12}, "horizon: .*less than or equal to 100000000 "),
        ({"stand_in": {"rows": 10**12}}, "stand_in.rows: .*equal to 100000000 "),
        ({"theory": {"mean_error": {"sizes": [9, 10**12]}}}, "sizes.1: .*equal to 100000000 "),
        ({"policies": {"logistic": {"settings": {"knots": 10**9}}}}, "knots: .*equal to 10000 "),
        (sweep(horizon=[5000, 10**12]), "experiments.big.*horizon: .*equal to 100000000 "),
        (sweep(horizon=[*range(10**5)]), "big.vary.horizon: .*at most 10000 items"),
        (sweep(10**5, horizon=[*range(5000, 5020)]), "big: .*2,000,000 runs.*limit is 1,000,000"),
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
