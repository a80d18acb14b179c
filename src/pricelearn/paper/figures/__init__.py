"""Figures 1 to 5."""
