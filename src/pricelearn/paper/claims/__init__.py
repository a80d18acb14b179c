"""The paper's claims, and how each gets its verdict."""
