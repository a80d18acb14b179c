"""The page of advice on a log."""

from pathlib import Path

TEMPLATE = Path(__file__).with_name("page.html")
