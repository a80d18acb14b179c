"""The tournament's report."""
