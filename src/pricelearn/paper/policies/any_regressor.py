"""Algorithm 1 with any scikit-learn regressor for the mean, as the paper's last remark allows."""

from pricelearn.core.arrays import Array
from pricelearn.core.errors import InputError
from pricelearn.paper.policies.algorithm1 import KernelAlgorithm1, Regressor

# Leave-one-out would cost a fit per row, so held-out residuals come from this many folds.
FOLDS = 10


class RegressorPolicy(KernelAlgorithm1):
    name = "algorithm1"

    def __init__(
        self,
        n_features: int,
        price_max: float,
        seed: int | None = None,
        *,
        regressor: object = None,
        **settings: object,
    ) -> None:
        if not all(hasattr(regressor, method) for method in ("fit", "predict", "get_params")):
            raise InputError(
                f"policy {self.name} needs a scikit-learn regressor: pass regressor=..., "
                "both to make it and to load it"
            )
        self._regressor = regressor
        super().__init__(n_features, price_max, seed, **settings)

    def _new_regressor(self, rows: int) -> Regressor:
        from sklearn.base import clone

        regressor = clone(self._regressor)
        unseeded = {
            key: self.seed % 2**32
            for key, value in regressor.get_params().items()
            if key.endswith("random_state") and value is None
        }
        return regressor.set_params(**unseeded)

    def _held_out_means(self, mean: Regressor, X: Array, responses: Array) -> Array:
        from sklearn.model_selection import cross_val_predict

        return cross_val_predict(mean, X, responses, cv=min(FOLDS, len(X)))
