"""Where each built-in policy and market lives. Paths, so that a job imports only its own."""

POLICIES = {
    "dnn": "pricelearn.paper.policies.dnn:DNNPolicy",
    "tdnn": "pricelearn.paper.policies.tdnn:TDNNPolicy",
    "linear": "pricelearn.paper.policies.linear:LinearPolicy",
    "rmlp2": "pricelearn.paper.policies.rmlp2:RMLP2Policy",
    "adaptive": "pricelearn.selling.adaptive.policy:AdaptivePolicy",
    "logistic": "pricelearn.comparison.rivals.logistic:LogisticPolicy",
    "logistic-window": "pricelearn.comparison.rivals.logistic_window:WindowPolicy",
    "logistic-thompson": "pricelearn.comparison.rivals.thompson:ThompsonPolicy",
    "coxcp": "pricelearn.comparison.rivals.coxcp:CoxCPPolicy",
    "deep-c": "pricelearn.comparison.rivals.deep_c:DeepCPolicy",
    "boosted": "pricelearn.comparison.rivals.boosted:BoostedPolicy",
    "vape": "pricelearn.comparison.rivals.vape:VAPEPolicy",
    "zooming": "pricelearn.comparison.rivals.zooming:ZoomingPolicy",
    "abe": "pricelearn.comparison.rivals.abe:ABEPolicy",
    "separable": "pricelearn.comparison.rivals.separable:SeparablePolicy",
    "rmlp2-published": "pricelearn.comparison.rivals.rmlp2_published:PublishedRMLP2Policy",
    "explore-then-ucb": "pricelearn.comparison.rivals.explore_then_ucb:ExploreThenUCBPolicy",
    "dip": "pricelearn.comparison.rivals.dip:DIPPolicy",
    "ilpr": "pricelearn.comparison.rivals.ilpr:ILPRPolicy",
    "isotonic": "pricelearn.comparison.rivals.isotonic:IsotonicPolicy",
    "forest": "pricelearn.comparison.rivals.forest:ForestPolicy",
    "uniform": "pricelearn.comparison.rivals.uniform:UniformPolicy",
    "algorithm1": "pricelearn.paper.policies.any_regressor:RegressorPolicy",
}
# It is saved as "adaptive", and is made by a fit to a log and not by name.
TABLE_POLICY = "pricelearn.selling.advice.table_policy:TablePolicy"

FIXED_PRICE = "oracle-fixed-price"
# These are handed the market and its customers, so `make_policy` cannot make them.
ORACLES = {
    FIXED_PRICE: "pricelearn.simulation.oracles.fixed_price:BestFixedPrice",
    "oracle-true-form": "pricelearn.simulation.oracles.true_form:TrueFormLearner",
    "oracle-other-rows": "pricelearn.simulation.oracles.other_rows:OtherRowsPrices",
}


def is_oracle(policy: str) -> bool:
    return policy.startswith("oracle-")


MARKETS = {
    "paper": "pricelearn.paper.synthetic:paper_market",
    "random_utility": "pricelearn.comparison.markets.parts:random_utility",
    "linear": "pricelearn.comparison.markets.suite:linear",
    "non_additive": "pricelearn.comparison.markets.suite:non_additive",
    "discontinuous": "pricelearn.comparison.markets.suite:discontinuous",
    "two_humped": "pricelearn.comparison.markets.suite:two_humped",
    "sparse": "pricelearn.comparison.markets.suite:sparse",
    "uneven_noise": "pricelearn.comparison.markets.suite:uneven_noise",
    "steady": "pricelearn.comparison.markets.trade:steady",
    "sudden_fall": "pricelearn.comparison.markets.trade:sudden_fall",
    "steady_rise": "pricelearn.comparison.markets.trade:steady_rise",
    "proportional": "pricelearn.comparison.markets.trade:proportional",
    "segments": "pricelearn.comparison.markets.trade:segments",
    "few_buyers": "pricelearn.comparison.markets.trade:few_buyers",
    "loose_top": "pricelearn.comparison.markets.trade:loose_top",
    "segment_falls": "pricelearn.comparison.markets.trade:segment_falls",
    "segment_rises": "pricelearn.comparison.markets.trade:segment_rises",
    "coxcp": "pricelearn.comparison.markets.coxcp:coxcp",
    "ilpr": "pricelearn.comparison.markets.published:ilpr",
    "fan": "pricelearn.comparison.markets.published:fan",
    "two_points": "pricelearn.comparison.markets.published:two_points",
    "cmtdp": "pricelearn.comparison.markets.published:cmtdp",
    "robust_pricing": "pricelearn.comparison.markets.published:robust_pricing",
    "beta_2_2": "pricelearn.comparison.markets.published:beta_2_2",
    "smoothness_adaptive": "pricelearn.comparison.markets.published:smoothness_adaptive",
    "diamonds": "pricelearn.comparison.markets.price_tables:diamonds",
    "ames": "pricelearn.comparison.markets.price_tables:ames",
    "hotel": "pricelearn.comparison.markets.price_tables:hotel",
    "hotel_by_date": "pricelearn.comparison.markets.price_tables:hotel_by_date",
    "replay": "pricelearn.comparison.markets.price_tables:replay",
    "calibrated": "pricelearn.paper.calibration.market:load_market",
}
# These need the optional extra `real-prices`.
PUBLIC_REPLAYS = ["diamonds", "ames", "hotel", "hotel_by_date"]
