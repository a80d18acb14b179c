"""Where each built-in policy and market lives. Paths, so that a job imports only its own."""

POLICIES = {
    "dnn": "pricelearn.policies.dnn:DNNPolicy",
    "tdnn": "pricelearn.policies.tdnn:TDNNPolicy",
    "linear": "pricelearn.policies.linear:LinearPolicy",
    "rmlp2": "pricelearn.policies.rmlp2:RMLP2Policy",
    "algorithm1": "pricelearn.policies.any_regressor:RegressorPolicy",
}

MARKETS = {
    "paper": "pricelearn.markets.paper:paper_market",
    "calibrated": "pricelearn.markets.calibrated:load_market",
}
