import numpy as np
import pytest
from sklearn.metrics import log_loss

from pricelearn.core.model_comparison import Comparison


def test_the_simplest_is_kept_until_another_is_clearly_better(rng):
    truth = rng.uniform(0.1, 0.9, 2000)
    sold = (rng.random(2000) < truth).astype(float)
    chances = {"flat": np.full(2000, 0.5), "true": truth, "twin": rng.normal(truth, 0.002)}
    comparison = Comparison.of(chances, sold)
    assert comparison.loss("true") == pytest.approx(log_loss(sold, truth))
    assert comparison.choice(["flat", "true"]) == comparison.choice(["true", "flat"]) == "true"
    first, second = sorted(["true", "twin"], key=comparison.loss)
    assert comparison.lead(first, second) < 1 and comparison.choice([second, first]) == second
