"""Pricing policies. None of them imports a market."""
