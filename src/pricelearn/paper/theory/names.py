"""What the study of rates measures, under the titles that its report gives."""

STUDIES = {
    "mean_error": "Largest error of the mean, against n",
    "bias": "Bias on noiseless responses, against s",
    "noise_error": "Largest errors of the noise curve, against n",
    "regret": "Regret, against T",
}
QUANTITIES = {
    "interior": "error in the interior",
    "whole": "error on the whole support",
    "centre": "bias at the centre",
    "boundary": "bias on a face",
    "cdf": "error of F",
    "density": "error of F'",
    "price_map": "error of the price map",
    "total": "total regret",
    "exploration": "exploration regret",
    "exploitation": "exploitation regret",
}
ESTIMATORS = {
    "dnn": "DNN",
    "tdnn": "TDNN",
    "three_scale": "Three scales",
    "oracle": "Oracle: true mean",
    "control": "Control",
}
