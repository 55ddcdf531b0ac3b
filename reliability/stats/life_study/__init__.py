"""One population in depth: several distributions, their tests and bounds, and the comparison of two populations."""
