"""Estimators of the mean utility and the noise curve; they know nothing of time."""
