"""What all reports share: statistics over seeds, and tables for people."""
