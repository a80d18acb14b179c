"""The truth that policies are scored against: contexts, demand and the oracle."""
