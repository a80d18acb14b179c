"""Where a policy meets a market: what each must offer, the loop, the oracles, and stored runs."""
