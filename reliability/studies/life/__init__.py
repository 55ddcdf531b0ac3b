"""The life study of one population, and the comparison of two."""
