"""Where each built-in policy lives. Paths, so that a job imports only its own."""

POLICIES = {
    "dnn": "pricelearn.policies.paper.dnn:DNNPolicy",
    "tdnn": "pricelearn.policies.paper.tdnn:TDNNPolicy",
    "linear": "pricelearn.policies.paper.linear:LinearPolicy",
    "rmlp2": "pricelearn.policies.paper.rmlp2:RMLP2Policy",
    "adaptive": "pricelearn.policies.adaptive:AdaptivePolicy",
    "logistic": "pricelearn.policies.rivals.logistic:LogisticPolicy",
    "logistic-window": "pricelearn.policies.rivals.logistic_window:WindowPolicy",
    "logistic-thompson": "pricelearn.policies.rivals.thompson:ThompsonPolicy",
    "coxcp": "pricelearn.policies.rivals.coxcp:CoxCPPolicy",
    "deep-c": "pricelearn.policies.rivals.deep_c:DeepCPolicy",
    "boosted": "pricelearn.policies.rivals.boosted:BoostedPolicy",
    "vape": "pricelearn.policies.rivals.vape:VAPEPolicy",
    "zooming": "pricelearn.policies.rivals.zooming:ZoomingPolicy",
    "abe": "pricelearn.policies.rivals.abe:ABEPolicy",
    "separable": "pricelearn.policies.rivals.separable:SeparablePolicy",
    "rmlp2-published": "pricelearn.policies.rivals.rmlp2_published:PublishedRMLP2Policy",
    "explore-then-ucb": "pricelearn.policies.rivals.explore_then_ucb:ExploreThenUCBPolicy",
    "isotonic": "pricelearn.policies.rivals.isotonic:IsotonicPolicy",
    "forest": "pricelearn.policies.rivals.forest:ForestPolicy",
    "uniform": "pricelearn.policies.rivals.uniform:UniformPolicy",
    "algorithm1": "pricelearn.policies.paper.any_regressor:RegressorPolicy",
}
# It is saved as "adaptive", and is made by a fit to a log and not by name.
TABLE_POLICY = "pricelearn.advice.table_policy:TablePolicy"
