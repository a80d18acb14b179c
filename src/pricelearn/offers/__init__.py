"""Logs of past offers: features, the price quoted and whether it was accepted."""
