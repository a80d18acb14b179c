"""Whether a result is up to date: fingerprints of code and data, and the records that hold them."""
