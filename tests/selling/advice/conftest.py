import hashlib
from functools import partial

import numpy as np
import pytest

from pricelearn.selling.demand.candidates import Structural
from pricelearn.selling.demand.trees import Trees
from pricelearn.selling.logs.sales.selection import select_model


def remembering(fit):
    """Many tests draw the same log, and differ only in what they do after these slow fits."""
    fitted = {}

    def of(*arguments):
        if not all(isinstance(argument, np.ndarray) for argument in arguments):
            return fit(*arguments)
        key = tuple((a.shape, hashlib.sha256(a.tobytes()).digest()) for a in arguments)
        if key not in fitted:
            fitted[key] = fit(*arguments)
        return fitted[key]

    return staticmethod(of)


SHARED = {model: remembering(model.of) for model in (Structural, Trees)}


@pytest.fixture(autouse=True)
def shared_fits():
    """A test that must fit afresh calls `shared_fits.undo()`."""
    with pytest.MonkeyPatch.context() as patch:
        for model, of in SHARED.items():
            patch.setattr(model, "of", of)
        yield patch


def use_quick_models(patch):
    names = ("logistic", "splines")
    patch.setattr(
        "pricelearn.selling.advice.analysis.select_model", partial(select_model, candidates=names)
    )
    patch.setattr("pricelearn.selling.advice.evaluate.QUICK_MODELS", names)
    # No such test looks at the page's chart, which takes longer than all the rest.
    patch.setattr("pricelearn.selling.advice.page.page.margin_chart", lambda *given: "data:,")


@pytest.fixture(scope="module")
def quick_models():
    """Leaves out the two slow models, for a file of tests that are not about the models."""
    with pytest.MonkeyPatch.context() as patch:
        use_quick_models(patch)
        yield


@pytest.fixture
def quick_models_here(monkeypatch):
    """The same for one test."""
    use_quick_models(monkeypatch)


@pytest.fixture(params=["quick", pytest.param("all", marks=pytest.mark.slow)])
def models(request, monkeypatch):
    """The test runs with the quick models, and among the slow tests with all of them."""
    if request.param == "quick":
        use_quick_models(monkeypatch)
