"""Section 2: the mean utility, the noise's distribution, and the price that follows."""
