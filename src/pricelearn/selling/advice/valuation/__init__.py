"""What given prices would have earned from the customers of a log."""
