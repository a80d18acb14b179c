"""From a log of offers to a market."""
