"""This project's demand model, which needs no policy; docs/adaptive.md describes it."""
