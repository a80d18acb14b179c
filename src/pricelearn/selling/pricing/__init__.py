"""The limits on a price, the prices that were quoted, and the best price under any model."""
