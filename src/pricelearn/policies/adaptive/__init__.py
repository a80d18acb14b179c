"""The adaptive policy; docs/adaptive.md describes the method. Prices here are shares of B."""
