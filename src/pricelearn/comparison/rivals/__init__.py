"""The paper's competition, one policy to a file."""
