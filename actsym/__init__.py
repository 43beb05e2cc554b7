"""A symbolic engine for the mathematics of life insurance."""

from actsym import render  # noqa: F401
