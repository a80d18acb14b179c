"""Measurements of the rates that Section 3 of the paper proves."""
