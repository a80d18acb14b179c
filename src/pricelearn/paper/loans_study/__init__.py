"""Section 4.2: its readings, its positive controls, and what decides its ranking."""
