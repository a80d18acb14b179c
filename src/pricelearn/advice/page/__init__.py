"""The page of advice on a log, and its table of prices."""
