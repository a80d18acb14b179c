import numpy as np
import pytest
from sklearn.cluster import KMeans

from pricelearn.paper.calibration import clusters


@pytest.mark.filterwarnings("ignore:Number of distinct clusters")
@pytest.mark.parametrize("distinct_rows", [6000, 5])
def test_the_centres_are_scikit_learns(distinct_rows, rng, monkeypatch):
    monkeypatch.setattr(clusters, "MANY_ROWS", 1000)
    X = np.resize(rng.lognormal(size=(distinct_rows, 4)), (6000, 4))
    expected = KMeans(8, max_iter=clusters.MOST_ITERATIONS, random_state=3).fit(X).cluster_centers_
    np.testing.assert_allclose(clusters.cluster_centres(X, 8, 3), expected, atol=1e-10)
