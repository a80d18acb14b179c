"""What a learner saves, and bringing what an earlier release saved up to today's fields."""

import numpy as np

from pricelearn.core.record import State, flatten, unflatten
from pricelearn.selling.demand.ensemble import MEMBERS, Ensemble
from pricelearn.selling.demand.history import Takings, as_offers
from pricelearn.selling.demand.learner import Learner
from pricelearn.selling.demand.level import Level
from pricelearn.selling.demand.model import TRAITS, Demand
from pricelearn.selling.demand.prior import LIFT
from pricelearn.selling.demand.segment_levels import SegmentLevels
from pricelearn.selling.demand.structural import Structural
from pricelearn.selling.demand.traits import Trait

# Up to format 4 a policy had the structural model alone. The others start this far behind it, in
# log-likelihood for each square root of an outcome.
NEWCOMERS_LAG = 0.2


def learner_state(learner: Learner) -> State:
    state: State = {"history": learner.history.values, "closed": learner.closed}
    state |= flatten(learner.level, "level") | flatten(learner.takings, "takings")
    state |= {"fitted_rows": learner.fitted_rows, "models": []}
    state |= {"has_late_refusals": learner.has_late_refusals}
    if ensemble := learner.ensemble:
        state |= {
            "models": list(ensemble.models),
            "losses": ensemble.losses,
            "sales": ensemble.sales,
        }
        for name, model in ensemble.models.items():
            state |= flatten(model, name)
    return state


def restore_learner(learner: Learner, state: State) -> None:
    if "log" in state:
        # Format 1 holds another model, and its offers with prices as shares of the top price.
        log = state["log"]
        if len(log):
            learner.learn(log[:, :-2], log[:, -2] * learner.price_max, log[:, -1], keep_all=True)
        return
    if "level.by_segment.logs" not in state:
        state = _with_segments(state)
    learner.history.replace(state["history"])
    learner.closed, learner.level = state["closed"], unflatten(Level, state, "level")
    learner.has_late_refusals = state.get("has_late_refusals", False)
    if not (fitted_rows := state["fitted_rows"]):
        return
    if "models" in state:
        models = {name: unflatten(MEMBERS[name], state, name) for name in state["models"]}
        learner.ensemble = Ensemble(models, state["losses"], fitted_rows, state["sales"])
        learner.takings = unflatten(Takings, state, "takings")
    else:
        structural = Structural(unflatten(Demand, upgraded(state, "demand"), "demand"))
        losses = dict.fromkeys(["sparse", "bending"], NEWCOMERS_LAG * fitted_rows**0.5)
        learner.ensemble = Ensemble(
            {"structural": structural}, losses, fitted_rows, structural.demand.sales
        )
        learner.takings = Takings.of(as_offers(state["history"][:fitted_rows]))


def _with_segments(state: State) -> State:
    """Up to format 5 all customers had one level. Their segments are found at the next refit."""
    history = np.column_stack([state["history"], np.ones(len(state["history"]))])
    return state | {"history": history} | flatten(SegmentLevels.steady(), "level.by_segment")


def upgraded(state: State, name: str) -> State:
    """The model under `name`, if there is one, gives the same chances as it did.

    Policies of format 2 and fits of format 1 have no lift and no tilt.
    """
    weights = state.get(f"{name}.weights")
    if weights is None or weights.shape[1] == TRAITS.stop + len(weights):
        return state
    features = len(state[f"{name}.basis.graded"])
    return state | {
        f"{name}.weights": np.insert(weights, [TRAITS.start + Trait.LIFT] * 2, 0, axis=1),
        f"{name}.variances": np.append(state[f"{name}.variances"], LIFT / features),
    }
