"""Section 4.2: from recorded offers to a market. Begin with calibrate.py."""
