"""For sellers: the policy `adaptive`, and advice on prices from a log of quotes."""
