"""Where each built-in market lives. Paths, so that a job imports only its own."""

MARKETS = {
    "paper": "pricelearn.markets.paper:paper_market",
    "linear": "pricelearn.markets.suite:linear",
    "non_additive": "pricelearn.markets.suite:non_additive",
    "discontinuous": "pricelearn.markets.suite:discontinuous",
    "two_humped": "pricelearn.markets.suite:two_humped",
    "sparse": "pricelearn.markets.suite:sparse",
    "uneven_noise": "pricelearn.markets.suite:uneven_noise",
    "steady": "pricelearn.markets.trade:steady",
    "sudden_fall": "pricelearn.markets.trade:sudden_fall",
    "steady_rise": "pricelearn.markets.trade:steady_rise",
    "proportional": "pricelearn.markets.trade:proportional",
    "segments": "pricelearn.markets.trade:segments",
    "few_buyers": "pricelearn.markets.trade:few_buyers",
    "loose_top": "pricelearn.markets.trade:loose_top",
    "coxcp": "pricelearn.markets.coxcp:coxcp",
    "ilpr": "pricelearn.markets.published:ilpr",
    "cmtdp": "pricelearn.markets.published:cmtdp",
    "robust_pricing": "pricelearn.markets.published:robust_pricing",
    "beta_2_2": "pricelearn.markets.published:beta_2_2",
    "smoothness_adaptive": "pricelearn.markets.published:smoothness_adaptive",
    "diamonds": "pricelearn.markets.price_tables:diamonds",
    "ames": "pricelearn.markets.price_tables:ames",
    "hotel": "pricelearn.markets.price_tables:hotel",
    "hotel_by_date": "pricelearn.markets.price_tables:hotel_by_date",
    "replay": "pricelearn.markets.price_tables:replay",
    "calibrated": "pricelearn.markets.calibrated:load_market",
}
# These need the optional extra `real-prices`.
PUBLIC_REPLAYS = ["diamonds", "ames", "hotel", "hotel_by_date"]
