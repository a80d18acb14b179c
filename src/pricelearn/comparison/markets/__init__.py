"""The markets that are not the paper's: made up, published by others, or replayed."""
