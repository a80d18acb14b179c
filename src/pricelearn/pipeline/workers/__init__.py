"""Processes that run one job after another, and so import the libraries only once."""
