"""Offers pricelearn's short console to Snakemake, as `--logger pricelearn`."""

from pricelearn.pipeline.console import Console as LogHandler

__all__ = ["LogHandler"]
