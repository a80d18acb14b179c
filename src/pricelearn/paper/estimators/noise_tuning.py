"""Choosing the kernel's bandwidth and order by leave-one-out cross-validation."""

from itertools import product

import numpy as np

from pricelearn.core.arrays import Array
from pricelearn.paper.estimators.noise_curve import EMPTY, KERNELS

BANDWIDTH_FACTORS = 2.0 ** (np.arange(-6, 4) / 2)
BINS = 256


def cross_validate_kernel(
    offsets: Array, sold: Array, bandwidth: float, cut: float
) -> tuple[float, int]:
    """The multiple of `bandwidth`, and the order, with the least squared error on outcomes."""
    candidates = list(product(bandwidth * BANDWIDTH_FACTORS, KERNELS))
    errors = [leave_one_out_error(offsets, sold, *candidate, cut) for candidate in candidates]
    return candidates[np.argmin(errors)]


def leave_one_out_error(
    offsets: Array, sold: Array, bandwidth: float, order: int, cut: float
) -> float:
    """Offsets are binned, which turns n^2 kernel evaluations into one convolution."""
    width = max(np.ptp(offsets), bandwidth) / (BINS - 1)
    bins = np.rint((offsets - offsets.min()) / width).astype(int)
    u = np.arange(1 - BINS, BINS) * width / bandwidth
    kernel = np.where(np.abs(u) <= cut, KERNELS[order](u), 0)
    own = kernel[BINS - 1]
    sales = np.convolve(np.bincount(bins, sold, BINS), kernel, "valid")[bins] - own * sold
    offers = np.convolve(np.bincount(bins, minlength=BINS), kernel, "valid")[bins] - own
    predicted = np.where(offers > EMPTY, sales / np.maximum(offers, EMPTY), sold.mean())
    return float(np.square(predicted.clip(0, 1) - sold).mean())
