"""Text to expressions: plain notation, LaTeX and problem files."""
