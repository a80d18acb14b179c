"""Models of a log's sales at any price, and the choice among them."""
