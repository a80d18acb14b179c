"""Turns a chart into a figure of any look and width. It knows nothing of pricing."""
