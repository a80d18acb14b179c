"""The values that the search may give each rival's settings. Exploration comes first."""

SCHEDULE = {
    "exploration_factor": [0.1, 0.25, 0.5, 1, 2, 4],
    "exploration_exponent": [0.5, 0.6, 0.667, 0.75, 0.85],
    "first_episode": [200, 800, 3200, 12_800, 51_200],
}
RESIDUALS = {"residuals": ["in_sample", "leave_one_out"]}
KERNEL = {
    "bandwidth_factor": [0.125, 0.25, 0.5, 1, 2],
    "kernel_order": [2, 4],
    "solver": ["newton", "maximiser"],
}
NEIGHBOURS = {"scale_factor": [0.05, 0.12, 0.25, 0.5, 1, 2], "standardise": [False, True]}
REFITTED = {
    "jitter": [0.04, 0.08, 0.15, 0.25, 0.4, 0.6],
    "wide": [0, 0.05, 0.2, 0.5, 1.5],
    "warm_up": [25, 50, 100, 200, 400],
    "growth": [1.1, 1.2, 1.3, 1.5],
}
SPLINES = {
    "knots": [1, 3, 5, 9, 15],
    "slope": [0.3, 1, 3, 10],
    "bend": [0.1, 0.2, 0.5, 1, 2],
    "price_bend": [0, 0.3, 1, 3, 10],
    "product": [0, 0.1, 0.3, 1],
}
ILPR = {"exploration_factor": [2, 4, 8, 16, 32], "bandwidth": [0.125, 0.25, 0.5, 1, 2]}

LADDERS = {
    "logistic": REFITTED | SPLINES,
    "logistic-window": {"window": [125, 250, 500, 1000, 2000, 4000]} | REFITTED | SPLINES,
    "logistic-thompson": {
        "narrowing": [0.25, 0.5, 0.75, 1, 1.5],
        "slope": [0.1, 0.3, 1, 3],
        "price_slope": [3, 10, 30, 100, 300],
    },
    "coxcp": {
        "exploration": [0.0625, 0.125, 0.25, 0.5, 1],
        "first_episode": [64, 128, 256, 512, 1024],
    },
    "deep-c": {
        "gamma": [0.001, 0.003, 0.01, 0.03, 0.1, 0.3],
        "reach": [0.25, 0.5, 1, 2],
        "parts": [4, 6, 8],
    },
    "boosted": REFITTED
    | {
        "leaves": [2, 3, 4, 6, 12, 31],
        "learning_rate": [0.1, 0.2, 0.3, 0.5, 0.8],
        "leaf_factor": [0.05, 0.15, 0.5, 1.5],
        "ridge": [0.1, 1, 5, 20],
        "trees": [30, 60, 120],
    },
    "vape": {
        "precision": [0.2, 0.3, 0.4, 0.6, 0.8, 1.2],
        "confidence": [0.006, 0.012, 0.025, 0.05, 0.1, 0.2],
        "step": [0.02, 0.04, 0.08, 0.15, 0.3],
        "mean": ["linear", "grid"],
    },
    "tdnn-tuned": SCHEDULE | NEIGHBOURS | {"scale_ratio": [1.5, 2, 4, 8, 16]} | KERNEL | RESIDUALS,
    "forest": SCHEDULE
    | {"leaf_factor": [0.25, 0.5, 1, 2, 4], "feature_share": [0.3, 0.5, 1]}
    | KERNEL
    | RESIDUALS,
    "isotonic": SCHEDULE | RESIDUALS,
    "isotonic-tdnn": SCHEDULE | NEIGHBOURS | RESIDUALS,
    "explore-then-ucb": {
        "first_episode": [512, 2048, 8192, 32_768],
        "exploration_factor": [0.1, 0.4, 1, 2.5],
        "confidence": [0.0001, 0.0005, 0.002, 0.008],
        "cell_factor": [2, 4, 8, 16, 32],
    },
    "ilpr": ILPR,
    "ilpr-additive": ILPR,
    "dip": {
        "confidence": [0.000008, 0.00004, 0.0002, 0.001, 0.005, 0.025],
        "credit": ["price", "squared_price"],
        "cell_factor": [5, 10, 20, 40],
        "first_episode": [128, 512, 2048, 8192],
    },
    "rmlp2-published": {"penalty": [0, 0.02, 0.06, 0.2], "bound": [10, 30, 100, 300]},
    "separable": {
        "experiment_factor": [0.01, 0.03, 0.1, 0.3, 1],
        "bin_factor": [0.4, 0.6, 0.8, 1.2],
        "ridge": [1, 4, 16, 64],
    },
    "zooming": {
        "confidence": [0.004, 0.008, 0.015, 0.03],
        "split": [0.012, 0.025, 0.05, 0.1, 0.2],
        "lipschitz": [1, 4, 12, 36],
    },
    "abe": {
        "curvature": [1, 2, 4, 8],
        "width": [0.008, 0.015, 0.025, 0.04],
        "extra_levels": [0, 1, 2],
    },
}
