"""Looking for what would make the advice on a log mislead."""
