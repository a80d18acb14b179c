"""This project's demand model (see docs/adaptive.md), and the rivals that advice tries too."""
