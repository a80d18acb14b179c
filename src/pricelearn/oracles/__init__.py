"""References that are handed part of the truth. They set a scale, and are not policies."""
