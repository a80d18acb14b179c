"""A randomised test of the advised prices: its design, and the sheet to fill in."""
