"""A symbolic engine for the mathematics of life insurance."""
