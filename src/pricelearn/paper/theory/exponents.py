"""The exponents of Section 3, for d features and noise of smoothness m."""

from fractions import Fraction as F

SCALES = {"dnn": 1, "tdnn": 2, "three_scale": 3}


def bias(estimator: str, d: int) -> F:
    """Of the scale s: s^(-2/d) for DNN in equation (21), and s^(-min(3, 4/d)) for TDNN in (22).

    For three scales the paper only sketches the rate; this extends TDNN's.
    """
    return -min(F(3), F(2 * SCALES[estimator], d))


def mean_error(estimator: str, d: int) -> F:
    """Of n: (21) and (22) at the rule's scales give n^(-2/(d+4)) and n^(-min(4/(d+8), 3/7))."""
    return max(-F(3, 7), minimax(estimator, d))


def minimax(estimator: str, d: int) -> F:
    """Of n: the best that any method can do for a mean as smooth as this estimator needs."""
    order = 2 * SCALES[estimator]
    return -F(order, d + 2 * order)


def noise_error(estimator: str, d: int, m: int, derivative: int) -> F:
    """Of n, for F (derivative 0), or for F' and the price map (derivative 1).

    Equations (23) and (24) bound the error of F by n^(-m/(2m+1)) plus the error of the mean.
    """
    kernel = -F(m - derivative, 2 * m + 1)
    return max(kernel, mean_error(estimator, d)) if estimator in SCALES else kernel


def regret(estimator: str, d: int, m: int) -> F:
    """Of the horizon T. It is also the exponent of the theorems' exploration lengths.

    Equation (25), for DNN, has max((2m+1)/(4m-1), (d+4)/(d+8)).
    Equation (26), for TDNN, has max((2m+1)/(4m-1), (d+8)/(d+16), 7/13).
    """
    mean = F(d + 4, d + 8) if estimator == "dnn" else max(F(d + 8, d + 16), F(7, 13))
    return max(F(2 * m + 1, 4 * m - 1), mean)
