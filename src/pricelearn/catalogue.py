"""Where each built-in policy and market lives. Paths, so that a job imports only its own."""

POLICIES = {
    "dnn": "pricelearn.policies.dnn:DNNPolicy",
    "tdnn": "pricelearn.policies.tdnn:TDNNPolicy",
    "linear": "pricelearn.policies.linear:LinearPolicy",
    "rmlp2": "pricelearn.policies.rmlp2:RMLP2Policy",
    "adaptive": "pricelearn.policies.adaptive.policy:AdaptivePolicy",
    "zooming": "pricelearn.policies.zooming:ZoomingPolicy",
    "abe": "pricelearn.policies.abe:ABEPolicy",
    "separable": "pricelearn.policies.separable:SeparablePolicy",
    "rmlp2-published": "pricelearn.policies.rmlp2_published:PublishedRMLP2Policy",
    "explore-then-ucb": "pricelearn.policies.explore_then_ucb:ExploreThenUCBPolicy",
    "isotonic": "pricelearn.policies.isotonic:IsotonicPolicy",
    "forest": "pricelearn.policies.forest:ForestPolicy",
    "uniform": "pricelearn.policies.uniform:UniformPolicy",
    "algorithm1": "pricelearn.policies.any_regressor:RegressorPolicy",
}

# These are handed the market, so `make_policy` cannot make them.
ORACLES = {
    "oracle-fixed-price": "pricelearn.oracles.fixed_price:BestFixedPrice",
    "oracle-true-form": "pricelearn.oracles.true_form:TrueFormLearner",
}

MARKETS = {
    "paper": "pricelearn.markets.paper:paper_market",
    "linear": "pricelearn.markets.suite:linear",
    "non_additive": "pricelearn.markets.suite:non_additive",
    "discontinuous": "pricelearn.markets.suite:discontinuous",
    "two_humped": "pricelearn.markets.suite:two_humped",
    "sparse": "pricelearn.markets.suite:sparse",
    "uneven_noise": "pricelearn.markets.suite:uneven_noise",
    "calibrated": "pricelearn.markets.calibrated:load_market",
}
