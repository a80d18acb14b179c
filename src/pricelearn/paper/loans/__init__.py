"""Section 4.2: the auto loans, their price, their stand-in, and the readings of the paper."""
