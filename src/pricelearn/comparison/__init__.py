"""For researchers who compare policies: the rivals, the other markets, and the tournament."""
